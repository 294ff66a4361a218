"""Name the DoFs at which the raw data breaks reciprocity or passivity far beyond its noise."""

from collections.abc import Iterator

import numpy as np

from ...data import TINY, power
from .block import MobilityBlock
from .passive import nearest_passive

BEYOND_NOISE = 12  # noise powers; chance seldom exceeds this, though the level is only estimated
SLIGHT = 0.07  # of an FRF; good tests differ by less, however little noise they have
MANY_LINES = 0.03  # of the lines; in strong noise a fault shows only around the peaks
EXPLAINED = 0.2  # of the difference between twins is left at most, if one factor is its cause
SAMPLED = 250  # the fewest lines that are checked, evenly spread
HIDDEN = "The passive result hides this fault, so mend it first."


def describe_faults(block: MobilityBlock) -> Iterator[str]:
    """Yield a warning for each fault in the raw data of the `block`."""
    some = np.s_[..., :: max(block.mobility.shape[2] // SAMPLED, 1)]
    mobility, variance = block.mobility[some], block.variance[some]
    points, point_noise = mobility.diagonal().T, variance.diagonal().T
    plain = _stands_out(points.real, points, point_noise)
    giving, taking = ((plain & side).mean(axis=1) for side in (points.real < 0, points.real > 0))
    backwards = giving > np.maximum(taking, MANY_LINES)
    for k in np.flatnonzero(backwards):
        yield (
            f"The driving point {block.labels[k]} gives out power. Its sensor or its force is "
            f"probably the wrong way round. {HIDDEN}"
        )
    twins, of_both = mobility.swapaxes(0, 1), variance + variance.swapaxes(0, 1)
    broken = _stands_out(mobility - twins, mobility, of_both).mean(axis=2)
    left = list(np.flatnonzero(~backwards))
    # A faulty DoF spoils one pair of every other, so the worst is named and taken out in turn.
    while len(left) > 1 and (among := broken[np.ix_(left, left)]).max() > MANY_LINES:
        k = left.pop(among.sum(axis=1).argmax())
        others = [j for j in left if broken[k, j] > MANY_LINES] or left
        name = block.labels[k]
        if len(others) == 1:
            name += f" or {block.labels[others[0]]}"
        cause = _cause(mobility[k, others], twins[k, others], of_both[k, others])
        yield f"At {name} the FRFs are less reciprocal than their noise explains. {cause} {HIDDEN}"
    if len(left) == len(mobility):
        change = nearest_passive(mobility, variance) - mobility
        shares = _stands_out(change, mobility, variance).mean(axis=2)
        if shares.max() > 2 * MANY_LINES:
            yield (
                "The FRFs give out more power than their noise explains, most at "
                f"{block.labels[shares.sum(axis=1).argmax()]}. Check that its sensor and its force "
                f"are at one place, and have no delay between them. {HIDDEN}"
            )


def _stands_out(part: np.ndarray, whole: np.ndarray, variance: np.ndarray) -> np.ndarray:
    return power(part) > BEYOND_NOISE * variance + SLIGHT**2 * power(whole)


def _cause(sensed: np.ndarray, forced: np.ndarray, variance: np.ndarray) -> str:
    """Guess why the FRFs of a DoF's sensor, `sensed` (others, lines), differ from their twins."""
    weights = 1 / (variance + SLIGHT**2 * (power(sensed) + power(forced)))
    clear = power(sensed) + power(forced) > BEYOND_NOISE * variance
    sensed, forced = ((each * np.sqrt(weights))[clear] for each in (sensed, forced))
    size = np.linalg.norm(sensed) / (np.linalg.norm(forced) + TINY)
    factor = np.copysign(size, np.vdot(forced, sensed).real)
    noise = (weights * variance)[clear].sum()
    before, after = (power(sensed - each * forced).sum() - noise for each in (1, factor))
    if after > EXPLAINED * before * max(factor**2, 1):
        return "The impact probably missed the sensor's place or direction."
    if factor < 0:
        return "Its sensor or its force is probably the wrong way round."
    return f"Its calibration is probably wrong: the sensor reads {factor:.2g} times what it should."
