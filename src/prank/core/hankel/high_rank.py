"""The Hankel TSVD at a rank in the hundreds, where Lanczos would cost more than the matrix.

A real, square Hankel matrix is symmetric, so its tridiagonal form gives every singular value for
far less than an SVD costs. Single precision is quicker still. It can resolve the noise once the
few strongest components are taken out, which Lanczos finds in double precision.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..numerics.lanczos import Lanczos
from ..numerics.parallel import blocks
from ..numerics.tridiagonal import Tridiagonal
from ..ranks.selectors import Selector
from ..ranks.spectrum import Selection, Spectrum
from .matrices import HankelMatrices

STEPS = 100  # on measured series they lower the norm a hundredfold, in a twentieth of the time
CONVERGED = 1e-8  # a residual below the rounding of single precision
SINGLE_RANGE = 3e-4  # of the norm that is left: from here, rounding is far below the gaps in noise
BLOCK_ROWS = 128  # the matrix is built in parts, so that no second one is held in double precision


def truncate_high_rank(series: np.ndarray, selector: Selector) -> tuple[np.ndarray, Selection]:
    """Filter one real `series` (samples,) of odd length by eq. 7, from all singular values.

    H = Σ λ u uᵀ, and its singular values are |λ|. The `strong` λ come from Lanczos, and the `weak`
    ones from the tridiagonal form of H less the strong terms.
    """
    rows, scale = (len(series) + 1) // 2, np.abs(series).max()
    matrices = HankelMatrices.of(series[None] / scale, rows)
    lanczos = Lanczos.start(1, rows, series.dtype)
    lanczos.grow(matrices.hermitian_operator(), min(STEPS, rows // 2))
    ritz = lanczos.ritz(0)
    count = ritz.resolved(CONVERGED)
    strong, vectors = ritz.values[:count], lanczos.vectors(0, ritz.coordinates[:count])

    hankel = sliding_window_view(series / scale, rows)
    for precision in (np.float32, np.float64):
        rest = np.empty((rows, rows), precision)
        for part in blocks(rows, BLOCK_ROWS):  # only the triangle that is used
            terms = (vectors[:, part].T * strong) @ vectors[:, : part.stop]
            np.subtract(hankel[part, : part.stop], terms, out=rest[part, : part.stop])
        reduced = Tridiagonal.of(rest.T)
        weak = np.sort(np.abs(reduced.eigenvalues()))[count:][::-1]  # without what was taken out
        if weak[len(weak) // 2] > SINGLE_RANGE * weak[0]:
            break

    sizes = np.r_[np.abs(strong), weak]
    ranking = np.argsort(-sizes, kind="stable")
    selection = selector.select(Spectrum(scale * sizes[ranking], rows, hankel=True))
    gains = np.zeros(rows)
    gains[ranking[: selection.rank]] = selection.gains
    sums = matrices.summed(0, vectors, gains[:count], strong)
    if len(needed := np.trim_zeros(gains[count:], "b")):
        values, columns = reduced.strongest(weak[: len(needed)])
        matrices = HankelMatrices.of((series[None] / scale).astype(precision), rows)
        sums += matrices.summed(0, columns.T, needed, values)
    return scale * matrices.averaged(sums), selection
