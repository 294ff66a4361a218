"""The PRF stage: a truncated SVD across all responses."""

from dataclasses import dataclass

import numpy as np

from .domains import is_noise_free
from .flat_matrix import FlatMatrix, Responses
from .plan import Plan
from .prf_solvers import by_block_lanczos, by_gram, by_svd
from .selectors import check_rank
from .spectrum import Selection, Spectrum

LARGEST_GRAM = 1500  # rows; beyond it a few passes over the data are cheaper
LARGEST_SVD = 2**23  # entries; the fast solver falls back on no larger one


@dataclass(frozen=True)
class Principal:
    """Responses ≈ shapes · gains · vectors."""

    shapes: np.ndarray  # (responses, rank), orthonormal columns
    vectors: np.ndarray  # (rank, lines): the PRFs, which carry the singular values
    selection: Selection

    def rebuild(self, vectors: np.ndarray, rows: slice = slice(None)) -> np.ndarray:
        shapes = self.shapes[rows] * self.selection.gains
        if np.iscomplexobj(shapes):
            return shapes @ vectors
        return (shapes @ vectors.view(float)).view(vectors.dtype)


def truncate(responses: Responses, plan: Plan) -> Principal:
    """Find the principal responses of the rows of `responses`."""
    matrix, count = FlatMatrix(responses, plan.domain == "time", plan.threads), responses.shape[0]
    check_rank(plan.prf, (count, matrix.shape[1]), "PRF")
    noise_free = is_noise_free(responses)

    def select(values: np.ndarray, estimated: int) -> Selection:
        spectrum = Spectrum(
            matrix.scale * values, max(matrix.shape), estimated, noise_free=noise_free
        )
        return plan.prf.select(spectrum)

    if plan.dense or matrix.shape[0] == 0:
        short, selection = by_svd(matrix, select)
    elif min(matrix.shape) <= LARGEST_GRAM:
        short, selection = by_gram(matrix, select, matrix.shape[0] * matrix.shape[1] <= LARGEST_SVD)
    else:
        short, selection = by_block_lanczos(matrix, select)
    left = short if matrix.is_wide else np.linalg.qr(matrix.times(short))[0]
    shapes = np.zeros((count, selection.rank), matrix.dtype)
    shapes[matrix.live] = left
    return Principal(shapes, (matrix.scale * matrix.project(left)).view(responses.dtype), selection)
