"""Candidate poles from LSCF, in overlapping parts of the band."""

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
    poles: np.ndarray
    stability: np.ndarray  # the share of the model orders that have each
    diagram: np.ndarray  # all damped poles
    orders: np.ndarray  # and the model order of each


def find_candidates(dataset: Dataset, band: FrequencyRange, order: int) -> Candidates:
    """The poles, in rad/s, that recur over LSCF's model orders up to `order`."""
    low, high = band
    shortest = FEWEST_LINES * dataset.step
    count = max(int(np.ceil(np.log(high / max(low, shortest / WIDEST)) / np.log(WIDEST))), 1)
    inner = np.geomspace(max(low, shortest / WIDEST), high, count + 1)[1:-1]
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
        slack = 0.05 * margin
        own, shown = (
            (hertz(p) >= start - slack) & (hertz(p) < stop + slack) for p in (stable, poles)
        )
        parts.append((stable[own], shares[own], poles[shown], orders[shown]))
    return Candidates(*map(np.concatenate, zip(*parts, strict=True)))
