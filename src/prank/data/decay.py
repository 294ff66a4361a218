"""The spectra of a free decay, which have the poles and the shapes of the FRFs."""

from dataclasses import replace

import numpy as np
from scipy import fft

from ..errors import InputError
from .arrays import TINY, power
from .dataset import Dataset

PATTERNS = 4  # The strongest principal signals show the decay above the noise of many channels.
MOST_SIGNALS = 512  # among which those are sought
TONE = 30  # times its median, which the spectrum of noise does not reach
BLUR = 5  # samples, over which the start of a hit is smoothed
PARTS = 16  # of a decay, whose powers are compared
RISE, CHANCE = 0.1, 5  # of the first power, and deviations of the noise: so far a power may rise
FALL, DIED = 1.2, 30  # from the start to the second half; the more where close modes beat
FEWEST_SAMPLES = 64


def free_decay(dataset: Dataset) -> Dataset:
    """Return the spectra of time signals from just after their hit. FRFs stay as they are."""
    if dataset.is_frf:
        return dataset
    if not (hit := hit_in(dataset)):
        raise InputError(
            "These time signals do not decay after one hit, or are too weak to show it. For a "
            "steady or a random excitation, record its force too. Of several hits, cut one out "
            "with the band, in seconds."
        )
    return spectra_from(dataset, hit[1])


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
    leading = np.linalg.eigh(swings @ swings.T)[1][:, -PATTERNS:].T @ swings
    # Noise has no tone, and would only hide the hit in the others.
    spectra = power(fft.rfft(leading))
    has_tone = spectra.max(axis=1) > TONE * np.median(spectra, axis=1)
    return leading[has_tone] if has_tone.any() else leading


def hit_in(dataset: Dataset) -> tuple[int, int] | None:
    """Return the sample where a decay rises and that of its first peak, or else None."""
    signals = dataset.data.reshape(-1, len(dataset.abscissa))
    leading = leading_signals(signals / (np.ptp(signals, axis=1, keepdims=True) + TINY))
    at_first = np.median(leading[:, :BLUR], axis=1, keepdims=True)  # so that a release is a hit too
    travel = np.convolve(np.square(leading - at_first).sum(axis=0), np.ones(BLUR))[
        : leading.shape[1]
    ]
    rise = int(np.argmax(travel >= travel.max() / 3))
    start = rise + int(np.argmax(np.diff(travel[rise:], append=0) < 0))
    if len(travel) - start < FEWEST_SAMPLES:
        return None
    powers = np.array([k.var(axis=1).sum() for k in np.array_split(leading[:, start:], PARTS, 1)])
    first, last = powers[:2].mean(), powers[PARTS // 2 :].max()
    leeway = RISE * first + CHANCE * powers.min() * np.sqrt(2 * PARTS / (len(travel) - start))
    is_sudden = (
        start < len(travel) / 20 or leading[:, : start // 2 + 1].var(axis=1).sum() < leeway + last
    )
    only_falls = np.all(powers < np.minimum.accumulate(powers) + leeway)
    return (rise, start) if is_sudden and first > (FALL if only_falls else DIED) * last else None
