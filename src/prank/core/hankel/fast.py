"""The Hankel TSVD by Lanczos iterations, continued until the selection is settled.

Only the few leading vectors u are needed, since U_r K V_rᴴ = Σ gain · u uᴴ H. Lanczos finds them
from products with H alone, which are FFTs (`matrices.py`). `stopping.py` decides when there are
enough. A series is left to `high_rank.py` if that foretells a rank in the hundreds, and goes to
`dense.py` if its basis grows nearly as large as H.
"""

from collections.abc import Iterator

import numpy as np

from ..numerics.lanczos import Lanczos
from ..numerics.parallel import blocks
from ..ranks.selectors import Selector
from ..ranks.spectrum import Selection
from .dense import truncate_dense
from .matrices import LANE_BYTES, HankelMatrices
from .stopping import FIRST_STEPS, SMALL_ROWS, RankChooser

DENSE_STEPS = 0.7  # of the rows: the basis is then about as large as H, and an SVD is quicker
DENSE_WIDTH = 4  # columns over rows; a wider H is still far larger than the basis
SINGLE_GRID = 2**24  # the steps that single precision has between 0 and 1
SINGLE_RANGE = 3e-5  # of a matrix's norm: single precision serves where the noise is above this
SHARED_BYTES = 2**24  # bases beyond this leave the cache, so their series go on one by one

Outcomes = Iterator[tuple[int, np.ndarray | None, Selection]]


def truncate_fast(series: np.ndarray, rows: int, selector: Selector) -> Outcomes:
    """Do as `truncate_dense` for nonzero `series` (series, samples), in the order they settle.

    A series that is left for `truncate_high_rank` comes with None in place of its values.
    """
    remaining = list(range(len(series)))
    symmetric = not np.iscomplexobj(series) and series.shape[1] == 2 * rows - 1
    # Single precision halves the work, and e15 cuts far above its rounding. H Hᴴ would square it.
    if selector.fits_noise and symmetric and rows > SMALL_ROWS:
        for index, filtered, selection in _truncate(series, rows, selector, single=True):
            remaining.remove(index)
            yield index, filtered, selection
    if remaining:
        for k, filtered, selection in _truncate(series[remaining], rows, selector, single=False):
            yield remaining[k], filtered, selection


def _truncate(series: np.ndarray, rows: int, selector: Selector, single: bool) -> Outcomes:
    """Run Lanczos on (series, samples). In `single` precision, leave out those too clean for it."""
    scales = np.abs(series).max(axis=1)
    scaled = _in_single(series / scales[:, None]) if single else series / scales[:, None]
    matrices = HankelMatrices.of(scaled, rows)
    chooser = RankChooser(series, scales, matrices, selector)
    start = Lanczos.start(len(series), rows, scaled.dtype)
    pending = [(np.arange(len(series)), start, min(FIRST_STEPS, rows))]
    while pending:
        indices, lanczos, steps = pending.pop()
        if steps > DENSE_STEPS * rows and matrices.columns < DENSE_WIDTH * rows:
            solved = truncate_dense(series[indices], rows, selector, matrices.symmetric)
            yield from ((indices[k], filtered, selection) for k, filtered, selection in solved)
            continue
        lanczos.grow(matrices.subset(indices).hermitian_operator(), steps)
        if single and not (noisy := lanczos.remainders > SINGLE_RANGE).all():
            indices, lanczos = indices[noisy], lanczos.subset(noisy)
        ritz = [lanczos.ritz(k) for k in range(len(indices))]
        selections = chooser.choose(indices, ritz)
        settled, sums = [], []
        for k, (index, selection) in enumerate(zip(indices.tolist(), selections, strict=True)):
            if selection and index in chooser.high_rank:
                yield index, None, selection
            elif selection:
                left = lanczos.vectors(k, ritz[k].coordinates[: selection.rank])
                values = ritz[k].values[: selection.rank]
                settled.append((index, selection))
                sums.append(matrices.summed(index, left, selection.gains, values))
        means = matrices.averaged(np.array(sums)) if sums else ()
        for (index, selection), filtered in zip(settled, means, strict=True):
            yield index, scales[index] * filtered, selection
        unsettled = np.flatnonzero([selection is None for selection in selections])
        goals = np.array([chooser.next_check(index, steps) for index in indices[unsettled]])
        for goal in set(goals.tolist()):
            alike = unsettled[goals == goal]
            fitting, lanes = (
                SHARED_BYTES // (goal * rows * scaled.itemsize),
                LANE_BYTES // scaled.itemsize,
            )
            for group in blocks(len(alike), fitting // lanes * lanes or fitting):
                pending.append((indices[alike[group]], lanczos.subset(alike[group]), goal))


def _in_single(scaled: np.ndarray) -> np.ndarray:
    """Round (series, samples) to one grid, so that a change of units seldom alters the result."""
    return (np.rint(scaled * SINGLE_GRID) / SINGLE_GRID).astype(np.float32)
