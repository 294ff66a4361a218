"""The ways to the leading singular vectors on the short side of the PRF matrix A.

Each returns them as (short side, rank), with the selection that set the rank. The formulae are for
a wide A. For a tall one, read Aᴴ in its place.
"""

from collections.abc import Callable

import numpy as np

from ..numerics import ROUNDING
from ..numerics.eigen import Eigen
from ..numerics.ritz import Ritz
from ..ranks.spectrum import Selection
from ..ranks.unconverged import GAP_STRIDE, estimate_bulk, only_narrow_gaps, rebuilds_exactly
from .matrix import FlatMatrix

Select = Callable[[np.ndarray, int], Selection]  # takes the values, and how many are estimates
Solution = tuple[np.ndarray, Selection]
GRAM_RANGE = 1e-11  # eigenvalues below this share of the largest are spoilt by rounding
SINGLE_RANGE = 1e-6  # of the rounded energy: above it, an eigenvalue is right to a thousandth
WEAK = 0.01  # of that energy: below it, a reduction in single precision adds no larger error
PROBES = 16  # vectors per pass: reading the data costs about as much as multiplying by so many
FIRST_PASSES = 8  # fewer leave too few Ritz values to describe the bulk
GROWTH = 1.3  # between checks, so that all of them cost little more than the last
RESOLVED = 1e-4  # the bulk is so dense that looser Ritz values would show gaps that are not there


def by_svd(matrix: FlatMatrix, select: Select) -> Solution:
    """Take the SVD of the whole A (live responses, width): the literal algorithm of eq. 4."""
    left, values, right = np.linalg.svd(matrix.block(), full_matrices=False)
    selection = select(values, 0)
    return (left if matrix.is_wide else right.conj().T)[:, : selection.rank], selection


def by_gram(matrix: FlatMatrix, select: Select, may_use_svd: bool) -> Solution:
    """Solve A Aᴴ = U S² Uᴴ (short side, short side) for all values, and the kept vectors.

    That squares the condition number. Where this is too much, the SVD is used if it may be.
    """
    eigen = Eigen.of(matrix.gram())
    if may_use_svd and eigen.values[-1] < GRAM_RANGE * eigen.values[0]:
        return by_svd(matrix, select)
    return _kept_vectors(eigen, select)


def by_rough_gram(matrix: FlatMatrix, select: Select) -> Solution | None:
    """Do as `by_gram`, mostly in single precision. Return None if the data is too clean for it."""
    gram, rounded = matrix.rough_gram()
    eigen = Eigen.rough(gram, WEAK * rounded)
    if eigen.values[-1] < max(SINGLE_RANGE * rounded, GRAM_RANGE * eigen.values[0]):
        return None
    return _kept_vectors(eigen, select)


def _kept_vectors(eigen: Eigen, select: Select) -> Solution:
    """Select from the roots of the eigenvalues, and find those vectors (short side, rank)."""
    energies = np.where(eigen.values > ROUNDING * eigen.values[0], eigen.values, 0)
    selection = select(np.sqrt(energies), 0)
    return eigen.vectors(selection.rank), selection


def by_block_lanczos(matrix: FlatMatrix, select: Select) -> Solution:
    """Block Lanczos on A Aᴴ, for when that matrix would be too large to form.

    Each pass over the data adds a block to the `basis` Q (vectors, short side), and its product
    with A Aᴴ to the `images`. The eigenpairs of Q A Aᴴ Qᴴ approach the leading ones (Golub and
    Van Loan, Matrix Computations, chapter 10).
    """
    size, rng = min(matrix.shape), np.random.default_rng(0)
    basis = images = np.empty((0, size), matrix.dtype)
    block, next_check = rng.normal(size=(PROBES, size)), FIRST_PASSES * PROBES
    while True:
        block = _orthonormal(block[: size - len(basis)], basis)
        basis, block = np.vstack([basis, block]), matrix.gram_times(block)
        images = np.vstack([images, block])
        if len(basis) < min(next_check, size):
            continue
        ritz = _ritz(basis, images)
        selection = select(*_estimate_spectrum(ritz, size, matrix.shape[0] == matrix.shape[1]))
        if len(basis) == size or _is_settled(selection, ritz):
            return (ritz.coordinates[: selection.rank] @ basis).T, selection
        next_check = int(GROWTH * len(basis))


def _orthonormal(block: np.ndarray, basis: np.ndarray) -> np.ndarray:
    """Make the rows of `block` (count, size) orthonormal, also to `basis` (vectors, size)."""
    for _ in range(3):  # the third pass matters only once the Krylov space is exhausted
        block = np.linalg.qr((block - block @ basis.conj().T @ basis).T)[0].T
    return block


def _ritz(basis: np.ndarray, images: np.ndarray) -> Ritz:
    """Find the Ritz pairs of a `basis` and its `images`, both (vectors, size)."""
    projected = basis.conj() @ images.T
    values, vectors = np.linalg.eigh(projected)
    coordinates = vectors.T[::-1]
    # Only the last block's image reaches outside the basis.
    outside = images[-PROBES:] - projected.T[-PROBES:] @ basis
    residuals = np.linalg.norm(coordinates[:, -PROBES:] @ np.linalg.qr(outside.T).R.T, axis=1)
    return Ritz(np.maximum(values[::-1], 0), coordinates, residuals, PROBES)


def _estimate_spectrum(ritz: Ritz, size: int, square: bool) -> tuple[np.ndarray, int]:
    """Return the singular values (size,), and how many of the last are only estimates."""
    values = ritz.singular_values(squared=True)
    known = size if len(values) == size else ritz.resolved(RESOLVED)
    if known == len(values):
        return np.pad(values, (0, size - known)), size - known
    bulk = estimate_bulk(values[known:], ritz.weights[known:] + 1e-30, size - known, square)
    return np.r_[values[:known], bulk], size - known


def _is_settled(selection: Selection, ritz: Ritz) -> bool:
    """Tell whether the resolved ones among the values (size,) are enough for the selection."""
    if selection.noise_level is None:
        return rebuilds_exactly(ritz, selection)
    bulk = selection.singular_values[selection.resolved :]
    return only_narrow_gaps(bulk[: len(bulk) // 2], GAP_STRIDE, selection.noise_level)
