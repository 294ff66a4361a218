"""Least squares on one basis (lines, terms), where each response has its own weights."""

from collections.abc import Iterator

import numpy as np
from scipy.linalg.lapack import cpotrf, cpotri

from ..numerics.parallel import blocks

MANY = 12  # responses, from which one large product serves them all


def gram_matrices(basis: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Bᴴ W B for each row of weights."""
    size = basis.shape[1]
    if len(weights) < MANY:
        grams = np.array([(basis.conj().T * each) @ basis for each in weights])
    else:
        sums = np.zeros((len(weights), 2 * size**2), np.float32)
        for lines, products in _products(basis):
            sums += weights[:, lines] @ products
        grams = sums.view(np.complex64).reshape(-1, size, size)
    diagonals = np.einsum("rii->ri", grams)
    diagonals += 3e-6 * diagonals.real.mean(axis=1, keepdims=True)  # against the rounding
    return grams


def fitted_noise(basis: np.ndarray, grams: np.ndarray) -> np.ndarray:
    """The variance of each fit on each line: the diagonal of B (Bᴴ W B)⁻¹ Bᴴ."""
    inverses = np.array([_upper_inverse(gram) for gram in grams], order="C")
    inverses *= 2 - np.eye(basis.shape[1], dtype=np.float32)  # in place of the lower halves
    if len(grams) < MANY:
        return np.abs(np.vecdot(basis, basis @ inverses).real)
    flat = inverses.reshape(len(grams), -1).view(np.float32)
    return np.abs(np.hstack([flat @ products.T for _, products in _products(basis)]))


def _upper_inverse(gram: np.ndarray) -> np.ndarray:
    """Cholesky takes half the time of a plain inverse, but rounding can make it fail."""
    factor, failed = cpotrf(gram)
    return np.triu(np.linalg.inv(gram)) if failed else cpotri(factor, overwrite_c=True)[0]


def _products(basis: np.ndarray) -> Iterator[tuple[slice, np.ndarray]]:
    """Those of all pairs of terms as real rows, for a few lines at a time."""
    size = basis.shape[1]
    for lines in blocks(len(basis), 2**18 // size**2):
        products = basis[lines, :, None].conj() * basis[lines, None]
        yield lines, products.reshape(-1, size**2).view(np.float32)
