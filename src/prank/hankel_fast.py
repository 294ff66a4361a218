"""The Hankel TSVD by Lanczos iterations, continued until the selection is settled."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .hankel_dense import exact_spectrum, truncate_dense
from .hankel_matrix import HankelMatrices, antidiagonal_lengths
from .lanczos import Lanczos, Ritz
from .parallel import blocks
from .selectors import E15, Selector
from .spectrum import ROUNDING, Selection, Spectrum

FIRST_STEPS = 44
GROWTH = 1.35
RESOLVED = 0.03  # a Ritz value counts as a singular value once its residual is below this share
WHITE_NOISE = 0.65  # white noise peaks near this × √(ln rows) × the top of the fitted floor
NARROW_GAP = 0.6  # in noise levels: modes this close on average stay at the error ceiling
SHARED_ENTRIES = 2**21  # bases beyond this leave the cache, so their series go on one by one
MOST_ENTRIES = 2**26  # e15 settles for what it has when one basis reaches 512 MiB
UNSETTLED = "e15 was stopped before its rank settled. Set a shorter window, or a fixed rank"


def truncate_fast(
    series: np.ndarray, rows: int, selector: Selector
) -> Iterator[tuple[int, np.ndarray, Selection]]:
    """Yield the index, filtered series and selection of each nonzero series, as it settles."""
    scales = np.abs(series).max(axis=1)
    matrices = HankelMatrices.of(series / scales[:, None], rows)
    searches = [_RankSearch(each, matrices, selector) for each in series]
    pending = [(list(range(len(series))), Lanczos.start(len(series), rows, series.dtype))]
    while pending:
        indices, lanczos = pending.pop()
        steps = _next_steps(lanczos.steps, rows)
        if steps > 0.7 * rows and matrices.columns < 4 * rows:  # the basis is as large as H
            solved = truncate_dense(series[indices], rows, selector, matrices.symmetric)
            yield from ((indices[k], filtered, selection) for k, filtered, selection in solved)
            continue
        lanczos.grow(matrices.subset(indices).hermitian_product, steps)
        unsettled = []
        for position, index in enumerate(indices):
            ritz = lanczos.ritz(position)
            if (selection := searches[index].settle(ritz)) is None:
                unsettled.append(position)
                continue
            left = lanczos.vectors(position, ritz.coordinates[: selection.rank])
            gains, values = selection.gains * scales[index], ritz.values[: selection.rank]
            yield index, matrices.subset([index]).rebuild(left, gains, values), selection
        for group in blocks(len(unsettled), SHARED_ENTRIES // (_next_steps(steps, rows) * rows)):
            pending.append(
                ([indices[k] for k in unsettled[group]], lanczos.subset(unsettled[group]))
            )


def _next_steps(done: int, rows: int) -> int:
    return min(max(FIRST_STEPS, int(GROWTH * done)), rows)


class _RankSearch:
    """Decides for one series whether the Ritz pairs so far are enough."""

    def __init__(self, series: np.ndarray, matrices: HankelMatrices, selector: Selector) -> None:
        self.series, self.matrices, self.selector = series, matrices, selector
        self.exact: Selection | None = None

    def settle(self, ritz: Ritz) -> Selection | None:
        steps, rows = len(ritz.values), self.matrices.rows
        automatic = isinstance(self.selector, E15)
        spectrum = _estimate_spectrum(ritz, self.matrices, self.series)
        # At a high rank e15 reacts to small errors in the estimated bulk. All the values of a
        # small symmetric matrix then cost no more than the steps so far.
        if automatic and self.matrices.symmetric and rows <= min(1024, 6 * steps) and steps < rows:
            self.exact = self.exact or self.selector.select(exact_spectrum(self.series))
            return self.exact if (spectrum.resolved or 0) >= self.exact.rank + 2 else None
        selection = self.selector.select(spectrum)
        if steps == rows or _is_settled(selection, ritz):
            return selection
        if automatic and steps * rows >= MOST_ENTRIES:
            return replace(selection, kept=selection.kept[:steps], warning=UNSETTLED)
        return None


def _estimate_spectrum(ritz: Ritz, matrices: HankelMatrices, series: np.ndarray) -> Spectrum:
    """The converged singular values, followed by an estimate of all the others."""
    power = 1 if matrices.symmetric else 2
    sizes = np.abs(ritz.values)
    rounding = ROUNDING * sizes[0]
    converged = ritz.residuals <= np.maximum(RESOLVED * sizes, rounding)
    resolved = len(sizes) if converged.all() else int(converged.argmin())
    values = np.where(sizes > rounding, sizes, 0) ** (1 / power)
    scale = np.abs(series).max()  # the matrices were built from series / scale
    known, missing = values[:resolved], matrices.rows - resolved
    weights = ritz.weights[resolved:]
    if weights.sum() > ROUNDING:
        bulk = _quantiles(values[resolved:], weights, missing)
    else:  # the Krylov space is exhausted: what is left is zero, or repeats of known values
        energy = np.abs(series / scale) ** 2 @ antidiagonal_lengths(matrices.rows, matrices.columns)
        left_over = max(energy * (1 - 10 * ROUNDING) - known @ known, 0)
        bulk = np.full(missing, np.sqrt(left_over / max(missing, 1)))
    bulk = np.minimum(bulk, known.min(initial=np.inf))
    return Spectrum(scale * np.concatenate([known, bulk]), matrices.columns, resolved, hankel=True)


def _quantiles(nodes: np.ndarray, weights: np.ndarray, count: int) -> np.ndarray:
    """`count` falling values with the distribution that a quadrature rule describes."""
    positions = (weights.cumsum() - weights / 2) * (count / weights.sum())
    slope = np.ptp(nodes[-4:]) / max(np.ptp(positions[-4:]), 1)
    lowest = max(nodes[-1] - slope * (count - positions[-1]), 0)
    return np.interp(np.arange(count) + 0.5, [*positions, count], [*nodes, lowest])


def _e15_is_settled(selection: Selection, level: float, floor_top: float) -> bool:
    """e15 keeps up to the last mode with wide gaps around it, so none may lie further down."""
    values, resolved = selection.singular_values, selection.resolved
    if resolved < selection.rank + 2:  # the gap down to the estimated values is no real one
        return False
    white_noise = WHITE_NOISE * floor_top * np.sqrt(np.log(len(values)))
    if values[resolved - 1] < white_noise:
        return True
    stride = max(8, resolved // 4)
    drops = -np.diff(values[resolved - 1 :: stride]) / stride
    return resolved >= 1.3 * selection.rank + 8 and drops.max(initial=0) < NARROW_GAP * level


def _is_settled(selection: Selection, ritz: Ritz) -> bool:
    if selection.noise_level is not None and selection.noise_floor is not None:
        return _e15_is_settled(selection, selection.noise_level, selection.noise_floor[0])
    rank = selection.rank
    if rank == 0 or selection.resolved <= rank:
        return selection.resolved > rank
    sizes = np.abs(ritz.values)
    may_overtake = (sizes + ritz.residuals)[rank : rank + 2].max() - sizes[rank - 1]
    # A kept vector is off by its residual over its distance from the dropped values.
    gaps = np.maximum(sizes[:rank] - sizes[rank], 1e-7 * sizes[:rank])
    error = (ritz.residuals[:rank] / gaps * selection.kept).max()
    return bool(may_overtake <= ROUNDING * sizes[0] and error <= 1e-8 * selection.kept[0])
