"""The Hankel TSVD by Lanczos iterations, continued until the selection is settled."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .hankel_dense import exact_spectrum, truncate_dense
from .hankel_matrix import HankelMatrices, antidiagonal_lengths
from .lanczos import Lanczos
from .parallel import blocks
from .ritz import Ritz, estimate_bulk, only_narrow_gaps
from .selectors import E15, Selector, select_each
from .spectrum import ROUNDING, Selection, Spectrum

FIRST_STEPS = 36
GROWTH = 1.35
RESOLVED = 0.03  # a Ritz value counts as a singular value once its residual is below this share
WHITE_NOISE = 0.65  # white noise peaks near this × √(ln rows) × the top of the fitted floor
SHARED_ENTRIES = 2**21  # bases beyond this leave the cache, so their series go on one by one
MOST_ENTRIES = 2**26  # e15 settles for what it has when one basis reaches 512 MiB
UNSETTLED = "e15 was stopped before its rank settled. Set a shorter window, or a fixed rank"


def truncate_fast(
    series: np.ndarray, rows: int, selector: Selector
) -> Iterator[tuple[int, np.ndarray, Selection]]:
    """Yield the index, filtered series and selection of each nonzero series, as it settles."""
    scales = np.abs(series).max(axis=1)
    matrices = HankelMatrices.of(series / scales[:, None], rows)
    automatic = isinstance(selector, E15)
    exact: dict[int, Selection] = {}
    pending = [(list(range(len(series))), Lanczos.start(len(series), rows, series.dtype))]
    while pending:
        indices, lanczos = pending.pop()
        steps = _next_steps(lanczos.steps, rows)
        if steps > 0.7 * rows and matrices.columns < 4 * rows:  # the basis is as large as H
            solved = truncate_dense(series[indices], rows, selector, matrices.symmetric)
            yield from ((indices[k], filtered, selection) for k, filtered, selection in solved)
            continue
        lanczos.grow(matrices.subset(indices).hermitian_operator(), steps)
        ritz = [lanczos.ritz(position) for position in range(len(indices))]
        spectra = [
            _estimate_spectrum(r, matrices, series[i], scales[i])
            for r, i in zip(ritz, indices, strict=True)
        ]
        # At a high rank e15 reacts to small errors in the estimated bulk. All the values of a
        # small symmetric matrix then cost no more than the steps so far.
        if automatic and matrices.symmetric and rows <= min(1024, 6 * steps):
            exact |= {
                i: selector.select(exact_spectrum(series[i])) for i in indices if i not in exact
            }
        unsettled = []
        for position, selection in enumerate(select_each(selector, spectra)):
            index = indices[position]
            if index in exact:
                selection = exact[index]
                settled = spectra[position].resolved >= selection.rank + 2
            else:
                settled = steps == rows or _is_settled(selection, ritz[position])
            if not settled:
                if not automatic or steps * rows < MOST_ENTRIES:
                    unsettled.append(position)
                    continue
                selection = replace(selection, kept=selection.kept[:steps], warning=UNSETTLED)
            left = lanczos.vectors(position, ritz[position].coordinates[: selection.rank])
            gains, values = selection.gains * scales[index], ritz[position].values[: len(left)]
            yield index, matrices.rebuild(index, left, gains, values), selection
        for group in blocks(len(unsettled), SHARED_ENTRIES // (_next_steps(steps, rows) * rows)):
            pending.append(
                ([indices[k] for k in unsettled[group]], lanczos.subset(unsettled[group]))
            )


def _next_steps(done: int, rows: int) -> int:
    return min(max(FIRST_STEPS, int(GROWTH * done)), rows)


def _estimate_spectrum(
    ritz: Ritz, matrices: HankelMatrices, series: np.ndarray, scale: float
) -> Spectrum:
    """The converged singular values, then an estimate of the others. H holds series / scale."""
    resolved = ritz.resolved(RESOLVED)
    values = ritz.singular_values(squared=not matrices.symmetric)
    known, nodes, weights = values[:resolved], values[resolved:], ritz.weights[resolved:]
    missing = matrices.rows - resolved
    if weights.sum() <= ROUNDING:  # the Krylov space is exhausted: the rest is zero, or repeats
        energy = np.abs(series / scale) ** 2 @ antidiagonal_lengths(matrices.rows, matrices.columns)
        left_over = max(energy * (1 - 10 * ROUNDING) - known @ known, 0)
        nodes, weights = np.array([min(np.sqrt(left_over / max(missing, 1)), *known)]), np.ones(1)
    bulk = estimate_bulk(scale * nodes, weights, missing, matrices.columns <= matrices.rows + 1)
    return Spectrum(np.concatenate([scale * known, bulk]), matrices.columns, missing, hankel=True)


def _is_settled(selection: Selection, ritz: Ritz) -> bool:
    values, resolved = selection.singular_values, selection.resolved
    if selection.noise_level is None or selection.noise_floor is None:
        return resolved > selection.rank and ritz.rebuilds_exactly(selection)
    if resolved < selection.rank + 2:  # the gap down to the estimated values is no real one
        return False
    if selection.warning and resolved < 24:  # without a clear mode, any lucky gap decides
        return False
    if values[resolved - 1] < WHITE_NOISE * selection.noise_floor[0] * np.sqrt(np.log(len(values))):
        return True
    return resolved >= 1.3 * selection.rank + 8 and only_narrow_gaps(
        values[resolved - 1 :], max(8, resolved // 4), selection.noise_level
    )
