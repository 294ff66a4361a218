"""Find candidate poles with LSCF, in overlapping parts of the band."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..data import Dataset
from .ema import FrequencyRange, lscf
from .poles import diagram, hertz, stable_poles

WIDEST = 4  # a part's upper end over its lower: LSCF's poles are spread evenly in Hz
FEWEST_LINES = 160  # in a part; the default order needs so many
MARGIN = 0.15  # of a part's width on each side, since LSCF is at its worst near the ends
CROWDED = 0.35  # stable poles over the order, from which a part is halved
SHARE = 0.2  # of the orders; it is generous, since each candidate must then pass on the data


@dataclass(frozen=True)
class Candidates:
    """The stable poles of LSCF, in rad/s, and the stabilisation diagram that they come from."""

    poles: np.ndarray
    stability: np.ndarray  # the share of the model orders that have each pole
    diagram: np.ndarray  # all damped poles
    orders: np.ndarray  # the model order of each pole in `diagram`


def find_candidates(dataset: Dataset, band: FrequencyRange, order: int) -> Candidates:
    """Find the poles, in rad/s, that recur over the model orders of LSCF up to `order`."""
    low, high = band
    shortest = FEWEST_LINES * dataset.step
    lowest = max(low, shortest / WIDEST)
    count = max(int(np.ceil(np.log(high / lowest) / np.log(WIDEST))), 1)
    inner = np.geomspace(lowest, high, count + 1)[1:-1]
    edges = [low, *inner[(inner > low + shortest / 2) & (inner < high - shortest / 2)], high]
    pending, parts = list(pairwise(edges)), []
    while pending:
        start, stop = pending.pop(0)
        margin = MARGIN * (stop - start)
        part = max(start - margin, low), min(stop + margin, high)
        poles, orders = diagram(lscf(dataset, part, order))
        stable, shares = stable_poles(poles, orders, dataset.step, SHARE)
        if (shares > 0.5).sum() > CROWDED * orders.max(initial=1) and stop - start > shortest:
            pending[:0] = pairwise([start, (start + stop) / 2, stop])
            continue
        # A pole on an edge may come from both sides. The fit to the data then drops one.
        first, last = start - 0.05 * margin, stop + 0.05 * margin
        own, shown = ((hertz(each) >= first) & (hertz(each) < last) for each in (stable, poles))
        parts.append((stable[own], shares[own], poles[shown], orders[shown]))
    return Candidates(*map(np.concatenate, zip(*parts, strict=True)))
