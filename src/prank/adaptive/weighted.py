"""Least squares on one basis B (lines, terms), where each response has its own weights W."""

from collections.abc import Iterator

import numpy as np
from scipy.linalg.blas import cherk
from scipy.linalg.lapack import cpotrf, cpotri

from ..core import blocks
from ..data import CACHED_ENTRIES

MANY = 12  # responses, from which one large product serves them all
ROUNDING = 3e-6  # of the mean diagonal is added to it, so that single precision keeps it positive


def covariances(basis: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Return (Bᴴ W B)⁻¹ (responses, terms, terms) for each row of `weights` (responses, lines)."""
    size = basis.shape[1]
    if len(weights) < MANY:
        roots = np.sqrt(weights)[:, :, None]
        grams = np.array([cherk(1, (basis * each).T).conj() for each in roots])
    else:
        rows, columns = np.triu_indices(size)
        sums = sum(weights[:, lines] @ products for lines, products in _products(basis))
        grams = np.zeros((len(weights), size, size), np.complex64)
        grams[:, rows, columns] = np.asarray(sums).view(np.complex64)
    diagonals = np.einsum("rii->ri", grams)
    diagonals += ROUNDING * diagonals.real.mean(axis=1, keepdims=True)
    uppers = np.array([_upper_inverse(gram) for gram in grams])
    np.einsum("rii->ri", uppers)[:] /= 2  # which the next line counts twice
    return uppers + uppers.conj().mT


def fitted_noise(basis: np.ndarray, covariance: np.ndarray) -> np.ndarray:
    """Return the variance (responses, lines) of each fit: the diagonal of B C Bᴴ."""
    if len(covariance) < MANY:
        return np.abs(np.vecdot(basis, basis @ covariance).real)
    rows, columns = np.triu_indices(basis.shape[1])
    both_halves = np.where(rows == columns, 1, 2).astype(np.float32)
    upper = np.ascontiguousarray(covariance[:, rows, columns] * both_halves).view(np.float32)
    return np.abs(np.hstack([upper @ products.T for _, products in _products(basis)]))


def _upper_inverse(gram: np.ndarray) -> np.ndarray:
    """Invert `gram`, from and to an upper triangle, even if rounding makes Cholesky fail."""
    factor, failed = cpotrf(gram)
    if not failed:
        return cpotri(factor, overwrite_c=True)[0]
    values, vectors = np.linalg.eigh(gram, "U")
    return np.triu(vectors / np.maximum(values, ROUNDING * values.mean()) @ vectors.conj().T)


def _products(basis: np.ndarray) -> Iterator[tuple[slice, np.ndarray]]:
    """Yield conj(bᵢ) bⱼ for all i ≤ j, as real numbers (lines, 2 · pairs), in blocks of lines."""
    rows, columns = np.triu_indices(basis.shape[1])
    for lines in blocks(len(basis), 2 * CACHED_ENTRIES // len(rows)):
        products = basis[lines].conj().take(rows, axis=1)
        products *= basis[lines].take(columns, axis=1)
        yield lines, products.view(np.float32)
