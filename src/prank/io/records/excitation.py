"""What a shaker's force shows of its kind, and whether a channel answers a force."""

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

SHORTEST = 16  # samples in a period or a segment
REPEATS = 0.5  # of its power: a force that differs from itself by more has no period
SILENT = 0.01  # of the running power at its highest
RESTING = 0.1  # the share of a record that the pauses of a burst test fill at least
EXCITED = 0.01  # of the spectrum's highest magnitude
SMOOTH = 0.15  # the median change from line to line; a random spectrum has 0.7 in its logarithm
PARTS, BANDS = 4, 16  # of a record and of its spectrum, in which the force's power is compared
FEWEST_LINES = 4  # in the lowest bands
STEADY = 0.75  # the overlap of their powers; a sweep has 0.25, and a force that is on for half 0.5
LAG_BLOCKS, STANDS_OUT = 16, 2  # of so many blocks of lags, an answer lifts one by this factor
WHITE = 0.05  # of its mean: the median power of noise lies above this, and that of a mode below
FEWEST_BEFORE = 4  # samples before the force that tell how quiet a channel was


def is_unplugged(force: np.ndarray, response: np.ndarray) -> bool:
    """Tell whether a response (samples,) is a constant, noise or hum, whatever the force does.

    Its correlation with the force is then alike at all lags. So is that of a mode that hardly
    decays, but such a response has a peak in its spectrum, and is quiet before the force.
    """
    if not np.ptp(response):
        return True
    if len(force) < LAG_BLOCKS * SHORTEST:
        return False
    push, swing = force - np.median(force), response - response.mean(dtype=float)
    spectrum = fft.rfft(swing)
    correlation = fft.irfft(spectrum * fft.rfft(push).conj(), len(force))
    blocks = np.array_split(np.abs(correlation), LAG_BLOCKS)
    sizes = np.array([(each.mean(), each.max()) for each in blocks])
    if (sizes.max(axis=0) > STANDS_OUT * np.median(sizes, axis=0)).any():
        return False
    before = swing[: np.argmax(np.abs(push) > SILENT**0.5 * np.abs(push).max()) // 2]
    was_loud = len(before) >= FEWEST_BEFORE and STANDS_OUT**2 * np.mean(before**2) > swing.var()
    power = np.abs(spectrum) ** 2
    return bool(was_loud or np.median(power) > WHITE * power.mean())


def is_steady(force: np.ndarray) -> bool:
    """Tell whether each part of a force has the spectrum and the power of the whole."""
    parts = force[: len(force) // PARTS * PARTS].reshape(PARTS, -1)
    powers = np.abs(fft.rfft(parts - parts.mean(axis=1, keepdims=True))) ** 2
    edges = np.geomspace(1, max(powers.shape[1] / FEWEST_LINES, 1), 2 * BANDS).astype(int) - 1
    bands = np.add.reduceat(powers, np.unique(edges) * FEWEST_LINES, axis=1)
    return bool(np.minimum(bands, bands.mean(axis=0)).sum() > STEADY * bands.sum())


def has_even_spectrum(force: np.ndarray, level: np.ndarray) -> bool:
    """Tell a sweep or one period of a multisine from noise. `level` is the force's running power.

    The lines of a brief force are alike, so those are compared that lie far enough apart.
    """
    sizes, apart = np.abs(fft.rfft(force)[1:]), round(np.mean((level / (level.mean() or 1)) ** 2))
    logs = np.log(sizes[sizes > EXCITED * sizes.max()][:: max(apart, 1)])
    return len(logs) > SHORTEST and bool(np.median(np.abs(np.diff(logs))) < SMOOTH)


def period_of(force: np.ndarray) -> tuple[int, float]:
    """Find the shortest shift that brings the force (samples,) onto itself, and fits twice.

    Returns that, or 0 if there is none, and the share of the power that does not repeat.
    """
    count, force = len(force), force - force.mean()
    lags, energy = np.arange(count // 2 + 1), np.r_[0, np.cumsum(force**2)]
    padded = fft.next_fast_len(2 * count, True)
    products = fft.irfft(np.abs(fft.rfft(force, padded)) ** 2, padded)[lags]
    both = energy[count - lags] + energy[-1] - energy[lags]
    misfit = 1 - 2 * products / np.maximum(both, 1e-3 * energy[-1] or 1)
    nearby = max(int(np.argmax(misfit > 0.5)), SHORTEST)
    misfit[:nearby] = 1  # a smooth force is like itself close by
    close = misfit < min(1.5 * misfit.min() + 1e-9, REPEATS)
    first = int(close.argmax())
    period = first + int(misfit[first : first + first // 8 + 1].argmin())
    return period, float(misfit[period])


def reach_of(samples: int) -> int:
    """Return the number of samples over which a running power is averaged."""
    return min(max(samples // 200, 8), 64)


def running_power(signals: np.ndarray) -> np.ndarray:
    """Return the running mean square of `signals` (..., samples), without their offsets."""
    swing = signals - np.median(signals, axis=-1, keepdims=True)
    return uniform_filter1d(swing**2, reach_of(signals.shape[-1]))


def bursts_of(force: np.ndarray) -> list[int]:
    """Find each burst's start, with a little silence before it, or none if there is no rest."""
    power, reach = running_power(force), reach_of(len(force))
    edges = np.flatnonzero(np.diff(np.r_[0, power > SILENT * power.max(), 0])).reshape(-1, 2)
    if not len(edges):
        return []
    gaps = np.r_[edges[1:, 0], len(force)] - edges[:, 1]
    rests = gaps > max(2 * reach, 0.5 * gaps[:-1].max(initial=0))
    ends = np.flatnonzero(rests)  # a last burst with no rest after it has lost its decay
    if gaps[rests].sum() < RESTING * len(force):
        return []
    return [max(int(edges[k, 0]) - reach, 0) for k in np.r_[0, ends[:-1] + 1]]
