"""Give back what the fitted resonances missed: a Wiener filter on short patches of lines.

Seen over the lags, whatever a structure does within a patch is gathered at a few of them, mostly
the first. Noise is spread over all, as its envelope says.
"""

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter

from ..data import power
from ..noise import SELDOM, Envelope, chance_level
from .patches import on_lines, patched

WIDTH = 32  # lines in a patch
SAMPLES = 5  # the worth of a mean power over three patches and three lags, which overlap


def structured_part(whitened: np.ndarray, envelope: Envelope) -> np.ndarray:
    """Return the part of the residual `whitened` (responses, lines) that is not its unit noise.

    Each lag of each patch is multiplied by 1 − noise / power where its power stands out, in its
    own response or in the mean of all, and by zero elsewhere.
    """
    responses, lines = whitened.shape
    taper = np.sin(np.pi * (np.arange(WIDTH) + 0.5) / WIDTH).astype(np.float32)
    patches = patched(whitened, taper)
    # The taper spreads each lag over its neighbours, and a little over all.
    noise = maximum_filter1d(envelope.sampled(WIDTH), 3, mode="wrap")
    noise[-WIDTH // 10 :] = noise[0]  # the samples before a hit, which a window has not yet lowered
    noise = np.maximum(noise, envelope.rough_share) / (2 * WIDTH)
    excess = power(patches) / noise.astype(np.float32)
    excess = uniform_filter(excess, (1, 3, 3), mode=("nearest", "nearest", "wrap"))
    patches *= np.maximum(_gain(excess, SAMPLES), _gain(excess.mean(axis=0), SAMPLES * responses))
    return on_lines(patches, taper, lines)


def _gain(excess: np.ndarray, samples: float) -> np.ndarray:
    """Return Wiener's gain for powers over the noise, each a mean that is worth `samples`."""
    # Under twice the noise, more noise than structure would come back.
    stands_out = excess > max(float(chance_level(samples, SELDOM)), 2)
    return stands_out * (1 - 1 / np.maximum(excess, 1))
