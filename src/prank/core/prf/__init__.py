"""The PRF stage: a truncated SVD across all responses (the paper's eq. 3 to 5, and figure 1).

With a row per response, A = U S Vᴴ. The first r rows of S Vᴴ are the principal response functions
(PRFs), and the first r columns of U say how much of each is in a response. The paper has the
responses as columns, so its U is our V.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Responses, mixed
from ..plan import Plan
from ..ranks.spectrum import Selection, Spectrum, is_noise_free
from .matrix import FlatMatrix
from .solvers import by_block_lanczos, by_gram, by_rough_gram, by_svd

LARGEST_GRAM = 1500  # rows; beyond it a few passes over the data are cheaper
ROUGH_FROM = 256  # rows; with fewer, the Gram matrix is a small part of the time
LARGEST_SVD = 2**23  # entries; a larger SVD would cost the memory that the fast solver saves


@dataclass(frozen=True)
class Principal:
    """The truncated SVD of eq. 4: responses ≈ shapes · gains · vectors."""

    shapes: np.ndarray  # (responses, rank), orthonormal columns
    vectors: np.ndarray  # (rank, lines): the PRFs, which carry the singular values
    selection: Selection

    @cached_property
    def weights(self) -> np.ndarray:
        """How much of each PRF is in a filtered response, as (responses, rank)."""
        return self.shapes * self.selection.gains

    def rebuild(self, vectors: np.ndarray, rows: slice = slice(None)) -> np.ndarray:
        """Rebuild responses (rows, lines) from the PRFs (rank, lines), filtered or not (eq. 4)."""
        return mixed(self.weights[rows], vectors)


def truncate(responses: Responses, plan: Plan) -> Principal:
    """Find the PRFs of `responses` (responses, lines) by the solver that suits their size (eq. 5).

    A solver gives the vectors of the short side only. The vectors of the other side follow from
    A V = U S, and the PRFs from Uᴴ A = S Vᴴ.
    """
    matrix, count = FlatMatrix(responses, plan.domain == "time", plan.threads), responses.shape[0]
    plan.prf.check((count, matrix.shape[1]), "PRF")
    noise_free = is_noise_free(responses)

    def select(values: np.ndarray, estimated: int) -> Selection:
        spectrum = Spectrum(
            matrix.scale * values, max(matrix.shape), estimated, noise_free=noise_free
        )
        return plan.prf.select(spectrum)

    if plan.solver == "dense" or matrix.shape[0] == 0:
        short, selection = by_svd(matrix, select)
    elif min(matrix.shape) <= LARGEST_GRAM:
        # e15 cuts far above the rounding of single precision; a fixed rank need not.
        may_round = plan.prf.fits_noise and matrix.in_time and not noise_free
        is_large = matrix.is_wide and matrix.shape[0] >= ROUGH_FROM
        rough = by_rough_gram(matrix, select) if may_round and is_large else None
        short, selection = rough or by_gram(matrix, select, math.prod(matrix.shape) <= LARGEST_SVD)
    else:
        short, selection = by_block_lanczos(matrix, select)
    left = short if matrix.is_wide else np.linalg.qr(matrix.times(short))[0]
    shapes = np.zeros((count, selection.rank), matrix.dtype)
    shapes[matrix.live] = left
    return Principal(shapes, (matrix.scale * matrix.project(left)).view(responses.dtype), selection)
