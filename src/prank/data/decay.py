"""The spectra of a free decay, which have the poles and the shapes of the FRFs."""

from dataclasses import replace

import numpy as np
from scipy import fft

from ..errors import InputError
from .arrays import TINY
from .dataset import Dataset

PATTERNS = 4  # The strongest principal signals show the decay above the noise of many channels.
MOST_SIGNALS = 512  # among which those are sought
PARTS = 16  # of a decay, whose powers are compared
RISE = 0.1  # of the first power, by which noise may lift a later one
FALL, DIED = 1.2, 30  # from the start to the second half; the more where close modes beat
FEWEST_SAMPLES = 64


def free_decay(dataset: Dataset) -> Dataset:
    """Return the spectra of time signals from just after their hit. FRFs stay as they are."""
    if dataset.is_frf:
        return dataset
    start = _start(dataset.data.reshape(-1, len(dataset.abscissa)))
    return spectra_from(dataset, start)


def spectra_from(dataset: Dataset, start: int) -> Dataset:
    signals = dataset.data[..., start:]
    at_rest = signals[..., signals.shape[2] // 2 :].mean(axis=2, keepdims=True)
    hertz = fft.rfftfreq(signals.shape[2], dataset.step)
    metadata = dataset.metadata | {"decay_start_s": float(dataset.abscissa[start])}
    spectra = 2 * fft.rfft(signals - at_rest, norm="forward")  # amplitudes, so the unit stays
    return replace(dataset, data=spectra, abscissa=hertz, metadata=metadata, uncertainty=None)


def leading_signals(signals: np.ndarray) -> np.ndarray:
    """Return the strongest principal ones of `signals` (responses, samples), without their mean."""
    some = signals[:: len(signals) // MOST_SIGNALS + 1]
    swings = some - some.mean(axis=1, keepdims=True)
    return np.linalg.eigh(swings @ swings.T)[1][:, -PATTERNS:].T @ swings


def _start(signals: np.ndarray) -> int:
    """Find the sample of `signals` (responses, samples) at which the hit has done its work."""
    leading = leading_signals(signals / (np.ptp(signals, axis=1, keepdims=True) + TINY))
    travel = np.square(leading - leading[:, :1]).sum(axis=0)  # so that a release counts as a hit
    rise = int(np.argmax(travel >= travel.max() / 4))
    start = rise + int(np.argmax(np.diff(travel[rise:], append=0) < 0))  # at the first peak
    if len(travel) - start >= FEWEST_SAMPLES:
        powers = np.array(
            [k.var(axis=1).sum() for k in np.array_split(leading[:, start:], PARTS, 1)]
        )
        first, last = powers[:2].mean(), powers[PARTS // 2 :].max()
        before = leading[:, : start // 2 + 1].var(axis=1).sum()
        is_sudden = start < len(travel) / 20 or before < RISE * first + last
        only_falls = np.all(powers < np.minimum.accumulate(powers) + RISE * first)
        if is_sudden and first > (FALL if only_falls else DIED) * last:
            return start
    raise InputError(
        "These time signals do not decay after one hit, so they give no modes. For a steady or a "
        "random excitation, record its force too. For several hits, cut one out with the band."
    )
