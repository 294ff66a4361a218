"""The PRF stage: a truncated SVD across all responses."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh_tridiagonal, eigvalsh_tridiagonal, get_lapack_funcs

from .domains import is_noise_free
from .parallel import blocks, spread
from .plan import Plan
from .selectors import check_rank
from .spectrum import Selection, Spectrum

GRAM_RANGE = 1e-11  # eigenvalues below this share of the largest are spoilt by rounding
Select = Callable[[np.ndarray], Selection]


@dataclass(frozen=True)
class Principal:
    """Responses ≈ shapes · gains · vectors."""

    shapes: np.ndarray  # (responses, rank), orthonormal columns
    vectors: np.ndarray  # (rank, lines): the PRFs, which carry the singular values
    selection: Selection

    def rebuild(self, vectors: np.ndarray) -> np.ndarray:
        shapes = self.shapes * self.selection.gains
        if np.iscomplexobj(shapes):
            return shapes @ vectors
        return (shapes @ vectors.view(float)).view(vectors.dtype)


def truncate(responses: np.ndarray, plan: Plan) -> Principal:
    """Find the principal responses of the rows of `responses`."""
    # By Parseval, the IRFs have the SVD of the real and imaginary parts side by side.
    matrix = responses.view(float) if plan.domain == "time" else responses
    check_rank(plan.prf, matrix.shape, "PRF")
    live = matrix.any(axis=1)  # a dead channel would pass for proof that there is no noise
    if not live.all():
        matrix = matrix[live]
    noise_free = is_noise_free(responses)

    def select(values: np.ndarray) -> Selection:
        return plan.prf.select(Spectrum(values, max(matrix.shape), noise_free=noise_free))

    found = None if plan.dense or not live.any() else _by_gram(matrix, select, plan.threads)
    left, selection = found or _by_svd(matrix, select)
    shapes = np.zeros((len(responses), selection.rank), matrix.dtype)
    shapes[live] = left
    return Principal(shapes, (left.conj().T @ matrix).view(responses.dtype), selection)


def _by_svd(matrix: np.ndarray, select: Select) -> tuple[np.ndarray, Selection]:
    left, values, _ = np.linalg.svd(matrix, full_matrices=False)
    selection = select(values)
    return left[:, : selection.rank], selection


def _by_gram(
    matrix: np.ndarray, select: Select, threads: int
) -> tuple[np.ndarray, Selection] | None:
    """Decompose the Gram matrix of the short side, or return None if that loses values."""
    wide = matrix if len(matrix) <= matrix.shape[1] else matrix.conj().T
    if len(wide) < 3:
        return None

    def gram_part(columns: slice) -> np.ndarray:
        with np.errstate(all="ignore"):
            return wide[:, columns] @ wide[:, columns].conj().T

    gram = sum(spread(gram_part, blocks(wide.shape[1], 2048), threads, "PRF"))
    size = np.abs(np.diagonal(gram)).max()
    if not 1e-250 < size < 1e250:
        return None
    # One reduction to tridiagonal form serves all the values first, then the few vectors.
    names = ("hetrd", "unmqr") if np.iscomplexobj(gram) else ("sytrd", "ormqr")
    reduce, reflect = get_lapack_funcs(names, (gram,))
    packed, diagonal, coupling, factors, _ = reduce(gram / size, lower=1, lwork=32 * len(wide))
    energies = eigvalsh_tridiagonal(diagonal, coupling, lapack_driver="sterf")[::-1]
    if energies[-1] < GRAM_RANGE * energies[0]:
        return None
    selection = select(np.sqrt(energies * size))
    if selection.rank == 0:
        return np.zeros((len(matrix), 0), matrix.dtype), selection
    top = (len(wide) - selection.rank, len(wide) - 1)
    short = eigh_tridiagonal(diagonal, coupling, select="i", select_range=top)[1]
    short = short[:, ::-1].astype(matrix.dtype)
    short[1:] = reflect("L", "N", packed[1:, :-1], factors, short[1:], 64 * len(wide))[0]
    return short if wide is matrix else np.linalg.qr(matrix @ short)[0], selection
