"""Choose a rank before a Krylov solver has converged: estimate the rest, and know when to stop."""

import numpy as np

from ..numerics import ROUNDING
from ..numerics.ritz import Ritz
from .spectrum import Selection

NARROW_GAP = 0.6  # in noise levels: modes this close on average stay at e15's error ceiling
GAP_STRIDE = 8  # values over which a gap is averaged, since single estimates are rough
EXACT = 1e-8  # of the largest value: a hundredth of the 1e-6 to which the solvers must agree
SAME_VALUE = 1e-7  # values this close are one, and any mix of their vectors is as right


def estimate_bulk(nodes: np.ndarray, weights: np.ndarray, count: int, square: bool) -> np.ndarray:
    """Return falling values (count,) with the distribution that unconverged Ritz values describe.

    The Ritz values `nodes` and their `weights`, both (nodes,), are a Gauss quadrature of the
    spectrum's density, so the summed weights give each node's place in it.
    The spectrum of a `square` matrix reaches down to zero.
    """
    positions, lowest = (weights.cumsum() - weights / 2) * (count / weights.sum()), 0
    if not square:
        slope = np.ptp(nodes[-4:]) / max(np.ptp(positions[-4:]), 1)
        lowest = max(nodes[-1] - slope * (count - positions[-1]), 0)
    positions, nodes = np.concatenate([positions, [count]]), np.concatenate([nodes, [lowest]])
    return np.interp(np.arange(0.5, count), positions, nodes)


def only_narrow_gaps(values: np.ndarray, stride: int, noise_level: float) -> bool:
    """Tell whether falling `values` (count,) lack the wide gaps of a mode that e15 would keep."""
    return bool((-np.diff(values[::stride]) / stride).max(initial=0) < NARROW_GAP * noise_level)


def rebuilds_exactly(ritz: Ritz, selection: Selection) -> bool:
    """Tell whether the kept ones of the Ritz pairs (count,) give the dense solver's result."""
    rank, sizes = selection.rank, np.abs(ritz.values)
    if rank == 0 or len(sizes) <= rank:
        return len(sizes) > rank and selection.resolved > rank
    may_overtake = (sizes + ritz.residuals)[rank : rank + 2].max() - sizes[rank - 1]
    # A kept vector is off by its residual over its distance from the dropped values.
    gaps = np.maximum(sizes[:rank] - sizes[rank], SAME_VALUE * sizes[:rank])
    error = (ritz.residuals[:rank] / gaps * selection.kept).max()
    return bool(may_overtake <= ROUNDING * sizes[0] and error <= EXACT * selection.kept[0])
