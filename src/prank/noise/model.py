"""Estimate the noise of FRFs: its floor, its envelope, leakage, and the unexcited lines."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import distance_transform_edt, maximum_filter1d

from ..core import blocks, spread
from ..data import CACHED_ENTRIES, power, runs_of, some_rows
from .envelope import Envelope, find_envelope
from .floor import noise_floor
from .leakage import leakage
from .local_fit import WINDOW, at_windows, local_misfits
from .unexcited import unexcited_lines


@dataclass(frozen=True)
class Noise:
    """The noise of FRFs (responses, lines), as `find_noise` estimates it."""

    rough: np.ndarray  # (responses, lines): the variance that shows as roughness along the lines
    envelope: Envelope  # how the noise of all responses is spread over the lags
    misfits: np.ndarray  # (responses, windows): the roughness of each few lines, unsmoothed
    unexcited: np.ndarray  # (lines,): where the force was absent, so the FRFs hold only noise

    def variance(self, rows: slice = slice(None)) -> np.ndarray:
        """Return the whole noise variance (responses, lines) of the responses in `rows`."""
        return self.rough[rows] / self.envelope.rough_share

    @property
    def early(self) -> float:
        """The factor from `rough` to the white noise that would disturb a resonance as much."""
        return self.envelope.highest / self.envelope.rough_share


def find_noise(frfs: np.ndarray, inputs: np.ndarray, threads: int = 1) -> Noise:
    """Estimate the noise of `frfs` (responses, lines), where `inputs` has each response's input.

    The FRFs must be scaled to about 1, decay in time, and have no padding.
    """
    unexcited = unexcited_lines(frfs)
    excited = frfs * ~unexcited if unexcited.any() else frfs
    rows = blocks(len(frfs), CACHED_ENTRIES // frfs.shape[1])
    misfits = np.vstack(list(spread(lambda k: local_misfits(excited[k]), rows, threads, "Noise")))
    if unexcited.any():
        misfits = misfits[:, _nearest_excited_windows(unexcited)]
    rough = noise_floor(excited, misfits, inputs)
    envelope = find_envelope(some_rows(excited) / np.sqrt(some_rows(rough)))
    if envelope.is_of_segments:
        rough += leakage(excited, rough, misfits, envelope.rough_share)
    for start, stop in runs_of(unexcited):
        level = power(frfs[:, start:stop]).mean(axis=1, keepdims=True)
        rough[:, start:stop] += level * envelope.rough_share
    return Noise(rough, envelope, misfits, unexcited)


def _nearest_excited_windows(unexcited: np.ndarray) -> np.ndarray:
    """Return for each window the index of the nearest window that has no unexcited line."""
    touched = at_windows(maximum_filter1d(unexcited[None], WINDOW))[0]
    return distance_transform_edt(touched, return_distances=False, return_indices=True)[0]
