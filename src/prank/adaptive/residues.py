"""Fit each response to a band's resonances with its own weights, and share what they agree on."""

import numpy as np
from scipy.linalg import qr

from ..data import TINY, power
from ..noise import chance_level
from ..poles import FALSE_TERM, FitData, background
from .bands import Band
from .neighbours import Neighbours
from .uncertainty import FittedFrfs, kept_share
from .weighted import ROUNDING, covariances, fitted_noise

NOISE_LINES = 128  # of the residual show how far neighbouring responses share their noise
FIRST_LINES = np.array([[1, 0, 0], [-1.5, 2, -0.5]])  # from three lines to a value and a slope
AT_REST_BIAS = 3  # noise powers, that the error of the poles puts there in all responses alike


def fit_band(
    data: np.ndarray, variance: np.ndarray, per_line: np.ndarray, band: Band, neighbours: Neighbours
) -> FittedFrfs:
    """Fit `data` (responses, lines) on `band.lines`, with the noise `variance` of the same shape.

    `per_line` has the weights that the responses share. The coefficients of all responses form
    one matrix, which has a low rank but for its noise. So its singular values are shrunk.
    """
    data, weights = data[:, band.lines], 1 / variance[:, band.lines]
    if len(band.poles) + (band.smooth or 0) == 0:
        return FittedFrfs.empty(data.shape)
    basis, leverage = _orthonormal_terms(band, per_line[band.lines])
    covariance = covariances(basis, weights)
    fitted = np.matvec(covariance, (data * weights) @ basis.conj())

    # Each covariance is taken as a level for the response times a matrix that all share. Without
    # both, the real and imaginary parts of the coefficients have independent unit noise.
    levels = np.einsum("rii->ri", covariance).real.mean(axis=1)
    colour = np.linalg.cholesky(_mean_shape(covariance, levels))
    deviations = np.sqrt(levels / 2, dtype=float)[:, None]
    white = np.ascontiguousarray(fitted @ np.linalg.inv(colour).T / deviations).view(float)
    terms = basis @ colour.astype(np.complex64)
    if band.start == 0:
        white = _at_rest(white, terms[:3].astype(complex))

    svd = left, values, right = np.linalg.svd(white, full_matrices=False)
    gains = _gains(values, *white.shape)
    measured, right = (left * values)[:, : len(gains)], right[: len(gains)]
    shapes, smoothed = measured * gains, None
    if (layout := neighbours.layout(shapes * deviations)) is not None:
        some = slice(None, None, data.shape[1] // NOISE_LINES + 1)
        noise = (data[:, some] - fitted @ basis[some].T) * np.sqrt(weights[:, some])
        shapes = smoothed = neighbours.smoothed(layout, measured, shapes, deviations, noise)
    model = (shapes @ right * deviations).view(complex).astype(np.complex64) @ terms.T

    unit_terms = terms / np.sqrt(power(terms).sum(axis=1, keepdims=True) + TINY)
    errors = kept_share(svd, gains, smoothed, unit_terms) * fitted_noise(basis, covariance)
    return FittedFrfs(model, errors, leverage)


def _orthonormal_terms(band: Band, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return a basis (lines, terms) of the band's model that is orthonormal under these `weights`.

    Only such a basis can be fitted in single precision. Also returns the leverage of each line.
    """
    lines = np.arange(band.lines.start, band.lines.stop, dtype=float)
    target = FitData(np.empty(0), weights, lines, record=band.record)
    smooth = background(lines, band.smooth or 0, band.record) * weights
    rows = np.vstack([target.terms(band.poles), smooth])
    orthonormal = qr(rows.T, mode="economic", overwrite_a=True, check_finite=False)[0]
    basis = orthonormal * (weights.max() / weights)[:, None]
    return basis.astype(np.complex64, order="C"), power(orthonormal).sum(axis=1)


def _mean_shape(covariance: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """Average the covariances over their `levels`, to a safely positive matrix (terms, terms)."""
    mean = np.tensordot(1 / levels, covariance, 1).astype(complex) / len(levels)
    return mean + ROUNDING * np.eye(len(mean))


def _at_rest(white: np.ndarray, first_terms: np.ndarray) -> np.ndarray:
    """Zero each part of the first line's value and slope that is weaker than its noise.

    At 0 Hz an FRF is real, and an accelerance of a supported structure starts flat from zero.
    `white` (responses, 2 · terms) has the coefficients, and `first_terms` (3, terms) the terms on
    the first three lines.
    """
    value, slope = FIRST_LINES @ first_terms.conj()
    parts = np.array([1j * value, slope, value, 1j * slope]).view(float)
    directions = np.linalg.qr(parts.T)[0]
    found = white @ directions
    chance = chance_level(len(white) / 2, FALSE_TERM)
    idle = np.square(found).mean(axis=0) < AT_REST_BIAS + chance
    return white - found[:, idle] @ directions.T[idle]


def _gains(values: np.ndarray, count: int, size: int) -> np.ndarray:
    """Return the factors that shrink the singular `values` which stand out from unit noise.

    For a `count` × `size` matrix that is √((s² − count − size)² − 4 · count · size) / s², the
    optimal shrinkage of Gavish and Donoho, IEEE Trans. Inf. Theory 63 (2017).
    """
    squares = values[values > np.sqrt(count) + np.sqrt(size)] ** 2
    return np.sqrt(np.maximum((squares - count - size) ** 2 - 4 * count * size, 0)) / squares
