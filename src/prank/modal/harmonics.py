"""Tell which poles in a film of large motion are no modes, but products of stronger ones.

Neither a large motion nor its tracking is quite linear. The product of two decays is a decay with
the sum of their poles. What the tracking adds differs from subset to subset, so its shape is rough.
"""

import numpy as np

from ..adaptive import Layout
from ..data import places_of
from .found import FoundModes

PRODUCT = 0.1  # per pixel: the largest harmonic of two motions, over their product
CLOSE = 0.7  # of its half-width, a harmonic lies from the sum of its poles at most
TRACKING = 0.1  # of a motion of over a pixel, which bounds the tracking's error
SMOOTH = 0.7  # the least correlation of neighbours in a shape; overlapping subsets give 0.4


def is_harmonic(modes: FoundModes) -> np.ndarray:
    """Flag the poles (modes,). In data that was not tracked on subsets there are none."""
    reach, places = modes.dataset.metadata.get("reach_px"), places_of(modes.dataset)
    if not (reach and len(modes)) or places is None:
        return np.zeros(len(modes), bool)
    norms = np.linalg.norm(modes.residues, axis=0)
    pixels, layout = reach * norms / norms.sum(), Layout(places[:, :3], places[:, 3])
    likeness = np.array(
        [layout.likeness(each[:, None]).real for each in (modes.residues / norms).T]
    )
    rms = norms / np.sqrt(np.abs(modes.poles.real) + modes.dataset.step)
    is_rough = (likeness < SMOOTH) & (rms < TRACKING * rms.max() * min(reach, 1))

    window = modes.dataset.metadata.get("window_decay", 0)
    poles = modes.poles + window
    both, sizes = np.r_[poles, poles.conj()], np.r_[pixels, pixels]
    sums, products = np.add.outer(both, both).ravel(), np.outer(sizes, sizes).ravel()
    top = pixels.argmax()  # with the strongest once more, as in its third harmonic
    sums, products = (
        np.r_[sums, sums + poles[top]],
        np.r_[products, PRODUCT * pixels[top] * products],
    )
    is_at_sum = np.abs(poles[:, None] - sums) < CLOSE * -sums.real
    return is_rough | (is_at_sum & (pixels[:, None] < PRODUCT * products)).any(axis=1)
