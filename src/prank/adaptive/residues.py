"""Fit each response to the shared resonances, with its own weights."""

import numpy as np

from ..parallel import blocks
from .basis import solve


def weighted_fit(data: np.ndarray, basis: np.ndarray, variance: np.ndarray) -> np.ndarray:
    if len(basis) == 0:
        return np.zeros_like(data)
    coefficients, levels = np.empty((len(data), len(basis))), np.empty((len(data), 1))
    typical = np.zeros((len(basis), len(basis)))
    for rows in blocks(len(data), 2**23 // typical.size):
        weights = 1 / variance[rows]
        inverses = solve(_grams(basis, weights), np.eye(len(basis)))
        projections = (data[rows] * weights).view(float) @ basis.view(float).T
        coefficients[rows] = np.matvec(inverses, projections)
        # Each covariance is taken as a level for the response times a matrix that all share.
        diagonals = np.abs(np.diagonal(inverses, axis1=1, axis2=2))
        levels[rows, 0] = np.exp(np.log(diagonals).mean(axis=1))
        typical += (inverses / levels[rows, None]).sum(axis=0)
    # A complex variance is split between the real and the imaginary part.
    shrunk = _shrunk(coefficients / np.sqrt(levels), typical / len(data) / 2) * np.sqrt(levels)
    return (shrunk @ basis.view(float)).view(complex)


def _grams(basis: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Re(B W Bᴴ) for each row of weights."""
    size = len(basis)
    if len(weights) < 16:
        rows = basis.view(float)
        return np.array([(rows * each.repeat(2)) @ rows.T for each in weights])
    first, second = np.triu_indices(size)
    grams = np.empty((len(weights), size, size))
    grams[:, first, second] = grams[:, second, first] = sum(
        weights[:, lines] @ (basis[first, lines] * basis[second, lines].conj()).real.T
        for lines in blocks(basis.shape[1], 2**20 // size**2)
    )
    return grams


def _shrunk(coefficients: np.ndarray, covariance: np.ndarray) -> np.ndarray:
    """The PRF step on the coefficients: whiten them, and shrink their singular values.

    The shrinkage is the optimal one of Gavish and Donoho, IEEE Trans. Inf. Theory 63 (2017).
    """
    count, size = coefficients.shape
    per_term = np.sqrt(np.abs(np.diag(covariance)))
    powers, directions = np.linalg.eigh(covariance / np.outer(per_term, per_term))
    deviations = np.sqrt(np.maximum(powers, 1e-15 * powers.max()))
    white = coefficients / per_term @ directions / deviations
    left, values, right = np.linalg.svd(white, full_matrices=False)
    excess = np.maximum(values**2 - count - size, 0)
    values = np.sqrt(np.maximum(excess**2 - 4 * count * size, 0)) / np.maximum(values, 1)
    return (left * values) @ right * deviations @ directions.T * per_term
