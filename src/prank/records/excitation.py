"""Tell a shaker's kind of excitation from its force, and cut its records into segments to match."""

from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

from ..errors import InputError

SEGMENTS = 8  # side by side by default, which gives 15 or more averages as they overlap
LONGEST, SHORTEST = 2**14, 16  # samples in a default segment
REPEATS = 0.01  # of its power: a periodic force differs from itself by less, a period later
ALIKE = 0.9  # the correlation of two forces that are one signal; random ones stay far below
SILENT = 0.01  # of the running power at its highest
SMOOTH = 0.15  # the median change from line to line; a random spectrum has 0.7 in its logarithm


@dataclass(frozen=True)
class Cuts:
    kind: str
    length: int
    taper: str
    starts: list[list[int]]  # in each recording


def plan_cuts(
    records: list[np.ndarray], inputs: int, segment: int | None, taper: str | None
) -> Cuts:
    """`records` has (channels, samples) for each recording, with the forces first."""
    force, lengths = records[0][0] - records[0][0].mean(), [each.shape[1] for each in records]
    samples = min(lengths)
    if segment and segment > samples:
        raise InputError(f"The records have only {samples} samples. Set segment to at most that.")
    periods = {_period(each - each.mean()) for each in records[0][:inputs]}
    period = periods.pop() if len(periods) == 1 else None
    bursts = [_bursts(each[0]) for each in records]
    total = sum(map(len, bursts))
    spacing = min(
        (
            int(np.diff([*each, end])[: max(len(each) - 1, 1)].min())
            for each, end in zip(bursts, lengths, strict=True)
            if each
        ),
        default=0,
    )
    is_burst = all(bursts) and (total > 1 or samples <= LONGEST // 2) and total >= inputs
    shape = _shape(force[:period])
    kind = "periodic" if period else "burst" if is_burst and shape != "sweep" else shape
    # What holds a whole response needs no window.
    whole = period or (
        spacing if is_burst else samples * (shape == "periodic" and len(records) >= inputs)
    )
    if (
        whole
        and (
            segment is None
            or (segment <= whole if is_burst and not period else segment % whole == 0)
        )
        and taper in (None, "none")
    ):
        length = segment or whole
        starts = bursts if is_burst and not period else [_steady(each, length) for each in records]
        return Cuts(
            kind,
            length,
            "none",
            [
                [k for k in each if k + length <= end]
                for each, end in zip(starts, lengths, strict=True)
            ],
        )
    share = sum(lengths) / (SEGMENTS * inputs)
    length = segment or min(max(2 ** int(np.log2(max(share, 1))), SHORTEST), LONGEST, samples)
    # A sweep passes each frequency once, so the squared windows must add up to a constant.
    hop = length if taper == "none" else length // (4 if kind == "sweep" else 2)
    starts = [list(range(0, end - length + 1, hop)) for end in lengths]
    return Cuts(kind, length, taper or "hann", starts)


def are_alike(force: np.ndarray, other: np.ndarray) -> bool:
    """Whether two records of one length hold the same signal, but for a delay and a sign."""
    first, second = (fft.rfft(each - each.mean()) for each in (force, other))
    largest = np.abs(fft.irfft(first * second.conj(), len(force))).max()
    return bool(largest > ALIKE * len(force) * force.std() * other.std())


def _period(force: np.ndarray) -> int | None:
    """The shortest shift that brings the force back onto itself, if it fits twice."""
    count = len(force)
    lags, energy = np.arange(count // 2 + 1), np.r_[0, np.cumsum(force**2)]
    padded = fft.next_fast_len(2 * count, True)
    products = fft.irfft(np.abs(fft.rfft(force, padded)) ** 2, padded)[lags]
    both = energy[count - lags] + energy[-1] - energy[lags]
    misfit = 1 - 2 * products / np.maximum(both, 1e-3 * energy[-1] or 1)
    misfit[: max(int(np.argmax(misfit > 0.5)), SHORTEST)] = (
        1  # a smooth force is like itself close by
    )
    close = misfit < min(1.5 * misfit.min() + 1e-9, REPEATS)
    if not close.any():
        return None
    first = int(close.argmax())
    return first + int(misfit[first : first + first // 8].argmin())


def _bursts(force: np.ndarray) -> list[int]:
    """Where each burst begins, with a little of the silence before it. Empty if it never rests."""
    reach = min(max(len(force) // 200, 8), 64)
    power = uniform_filter1d((force - np.median(force)) ** 2, reach)
    edges = np.flatnonzero(np.diff(np.r_[0, power > SILENT * power.max(), 0])).reshape(-1, 2)
    if not len(edges):
        return []
    gaps = np.r_[edges[1:, 0], len(force)] - edges[:, 1]
    rests = gaps > max(2 * reach, 0.5 * gaps[:-1].max(initial=0))
    ends = np.flatnonzero(rests)  # a last burst with no rest after it has lost its decay
    if gaps[rests].sum() < 0.1 * len(force):
        return []
    return [max(int(edges[k, 0]) - reach, 0) for k in np.r_[0, ends[:-1] + 1]]


def _shape(force: np.ndarray) -> str:
    """A sweep has one frequency at a time. One period of a multisine has a smooth spectrum."""
    pieces = force[: len(force) // 256 * 256].reshape(-1, 256) * np.hanning(256)
    local = np.abs(fft.rfft(pieces)) ** 2
    local = local[local.sum(axis=1) > SILENT * local.sum(axis=1).max(initial=0)]

    def width(powers: np.ndarray) -> np.ndarray:
        return powers.sum(axis=-1) ** 2 / np.maximum((powers**2).sum(axis=-1), np.finfo(float).tiny)

    if len(local) >= 8 and np.median(width(local)) < 0.25 * width(local.mean(axis=0)):
        return "sweep"
    sizes = np.abs(fft.rfft(force))
    excited = sizes[sizes > 0.01 * sizes.max()]
    smooth = len(excited) > 8 and np.median(np.abs(np.diff(np.log(excited)))) < SMOOTH
    return "periodic" if smooth else "random"


def _steady(records: np.ndarray, period: int) -> list[int]:
    """The start of each period, but for the first ones while the response is still building up."""
    count = records.shape[1] // period
    periods = records[:, : count * period].reshape(len(records), count, period)
    changes = np.square(np.diff(periods, axis=1)).sum(axis=2)
    floor = np.median(changes[:, len(changes[0]) // 2 :], axis=1) if count > 2 else np.inf
    unsettled = (4 * floor + 1e-12 * np.square(periods[:, 0]).sum(axis=1) < changes.T).any(axis=1)
    first = min(int(np.argmin(np.r_[unsettled, False])), count // 2)
    return [k * period for k in range(first, count)]
