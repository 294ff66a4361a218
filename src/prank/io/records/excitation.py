"""Tell a shaker's kind of excitation from its force, and whether a channel answers a force."""

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

SHORTEST = 16  # samples in a period or a segment
REPEATS = 0.01  # of its power: a periodic force differs from itself by less, a period later
SILENT = 0.01  # of the running power at its highest
RESTING = 0.1  # the share of a record that the pauses of a burst test fill at least
EXCITED = 0.01  # of the spectrum's highest magnitude
SMOOTH = 0.15  # the median change from line to line; a random spectrum has 0.7 in its logarithm
STEADY_DELAY = 0.9  # how well the delays of neighbouring lines agree in a sweep; about 0.3 in noise
PIECE, FEWEST_PIECES = 256, 8  # samples whose spectrum is looked at together, and how many such
BANDS = 16  # in which the spectra of bursts are compared
NARROW = 0.25  # of the whole band: the most that a sweep fills in one piece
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
    push, swing = force - np.median(force), response - response.mean()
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


def fill_one_band(forces: list[np.ndarray]) -> bool:
    """Tell whether the spectra of successive records overlap by more than half."""
    powers = np.abs(fft.rfft(forces - np.mean(forces, axis=1, keepdims=True))) ** 2
    bands = np.add.reduceat(powers, np.arange(0, powers.shape[1], powers.shape[1] // BANDS + 1), 1)
    shares = bands / np.maximum(bands.sum(axis=1, keepdims=True), np.finfo(float).tiny)
    return bool(np.minimum(shares[1:], shares[:-1]).sum(axis=1).mean() > 1 / 2)


def period_of(force: np.ndarray) -> int | None:
    """Find the shortest shift that brings the force (samples,) onto itself, if it fits twice."""
    count, force = len(force), force - force.mean()
    lags, energy = np.arange(count // 2 + 1), np.r_[0, np.cumsum(force**2)]
    padded = fft.next_fast_len(2 * count, True)
    products = fft.irfft(np.abs(fft.rfft(force, padded)) ** 2, padded)[lags]
    both = energy[count - lags] + energy[-1] - energy[lags]
    misfit = 1 - 2 * products / np.maximum(both, 1e-3 * energy[-1] or 1)
    nearby = max(int(np.argmax(misfit > 0.5)), SHORTEST)
    misfit[:nearby] = 1  # a smooth force is like itself close by
    close = misfit < min(1.5 * misfit.min() + 1e-9, REPEATS)
    if not close.any():
        return None
    first = int(close.argmax())
    return first + int(misfit[first : first + first // 8].argmin())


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


def shape_of(force: np.ndarray) -> str:
    """Class a force as a "sweep", as "periodic" for one period of a multisine, or as "random"."""
    force = force - force.mean()
    spectrum = fft.rfft(force)
    excited = np.abs(spectrum) > EXCITED * np.abs(spectrum).max()
    if np.count_nonzero(excited) <= FEWEST_PIECES:
        return "random"
    if _has_steady_delay(spectrum) or _is_narrow_at_each_time(force):
        return "sweep"
    smooth = np.median(np.abs(np.diff(np.log(np.abs(spectrum[excited]))))) < SMOOTH
    return "periodic" if smooth else "random"


def _has_steady_delay(spectrum: np.ndarray) -> bool:
    """Tell whether the phase hardly bends, as a sweep passes near lines at nearly one time."""
    bends = spectrum[2:] * spectrum[1:-1].conj() ** 2 * spectrum[:-2]
    bends = np.sign(bends) * np.abs(bends) ** 0.25  # weighted by the magnitude
    return bool(np.abs(bends.sum()) > STEADY_DELAY * np.abs(bends).sum())


def _is_narrow_at_each_time(force: np.ndarray) -> bool:
    pieces = force[: len(force) // PIECE * PIECE].reshape(-1, PIECE) * np.hanning(PIECE)
    local = np.abs(fft.rfft(pieces)) ** 2
    local = local[local.sum(axis=1) > SILENT * local.sum(axis=1).max(initial=0)]

    def width(powers: np.ndarray) -> np.ndarray:
        return powers.sum(axis=-1) ** 2 / np.maximum((powers**2).sum(axis=-1), np.finfo(float).tiny)

    enough = len(local) >= FEWEST_PIECES
    return bool(enough and np.median(width(local)) < NARROW * width(local.mean(axis=0)))
