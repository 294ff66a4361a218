"""Fit each response to a band's resonances with its own weights, and share what they agree on."""

import numpy as np
from scipy import fft

from ..noise.local_fit import chance_level
from ..numerics.parallel import blocks
from .bands import Band
from .neighbours import Neighbours
from .poles import resonances, smooth_terms
from .uncertainty import fit_variance

SAMPLED = 8  # responses whose covariance is worked out in full


def fit_band(
    data: np.ndarray,
    variance: np.ndarray,
    per_line: np.ndarray,
    band: Band,
    early: float,
    neighbours: Neighbours,
) -> tuple[np.ndarray, np.ndarray]:
    """The model on `band.lines`, and the variance of its error.

    `per_line` has the weights that the responses share.
    """
    data, weights, per_line = data[:, band.lines], 1 / variance[:, band.lines], per_line[band.lines]
    lines = np.arange(band.lines.start, band.lines.stop, dtype=float)
    rows = np.vstack([resonances(band.poles, lines), smooth_terms(len(lines), band.smooth or 0)])
    if len(rows) == 0:
        return np.zeros_like(data), np.zeros(data.shape, np.float32)
    orthonormal = np.linalg.qr((rows * per_line).T)[0]
    per_line = per_line / per_line.max()
    basis = (orthonormal / per_line[:, None]).astype(np.complex64)  # (lines, terms)

    grams = _grams(basis, weights)
    fitted = np.linalg.solve(grams, ((data * weights) @ basis.conj())[..., None])[..., 0]
    # Each covariance is taken as a level for the response times a matrix that all share.
    levels = np.mean(1 / np.einsum("rii->ri", grams).real, axis=1)
    sample = slice(None, None, len(data) // SAMPLED + 1)
    colour = np.linalg.cholesky(_mean_inverse(grams[sample] * levels[sample, None, None]))
    if early > 1:
        colour = colour @ np.linalg.cholesky(_decayed_covariance(orthonormal, early))
    deviations = np.sqrt(levels / 2, dtype=float)[:, None]  # of each real and imaginary part
    white = np.ascontiguousarray(fitted @ np.linalg.inv(colour).T / deviations).view(float)

    if band.start == 0:
        white = _at_rest(white, basis[:3] @ colour)
    svd = left, values, right = np.linalg.svd(white, full_matrices=False)
    gains = _gains(values, *white.shape)
    measured, right = (left * values)[:, : len(gains)], right[: len(gains)]
    shapes, smoothed = measured * gains, None
    if (order := neighbours.order(shapes * deviations)) is not None:
        some = slice(None, None, len(lines) // 128 + 1)
        noise = (data[:, some] - fitted @ basis[some].T) * np.sqrt(weights[:, some])
        shapes = smoothed = neighbours.smoothed(order, measured, shapes, deviations, noise)
    model = ((shapes @ right * deviations).view(complex) @ colour.T).astype(np.complex64) @ basis.T
    errors = fit_variance(svd, gains, smoothed, basis @ colour)
    errors *= np.square(deviations, dtype=np.float32)
    return model, errors


def _grams(basis: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Bᴴ W B for each row of weights."""
    lines, size = basis.shape
    if len(weights) < 12:
        grams = np.array([(basis.conj().T * each) @ basis for each in weights])
    else:  # one large product serves all responses
        sums = np.zeros((len(weights), 2 * size**2), np.float32)
        for part in blocks(lines, 2**18 // size**2):
            products = basis[part, :, None].conj() * basis[part, None]
            sums += weights[:, part] @ products.reshape(-1, size**2).view(np.float32)
        grams = sums.view(np.complex64).reshape(-1, size, size)
    diagonals = np.einsum("rii->ri", grams)
    diagonals += 3e-6 * diagonals.real.mean(axis=1, keepdims=True)  # against the rounding
    return grams


def _mean_inverse(grams: np.ndarray) -> np.ndarray:
    hermitian = (grams + grams.conj().mT).astype(complex) / 2
    return np.linalg.inv(hermitian).mean(axis=0)


def _decayed_covariance(orthonormal: np.ndarray, early: float) -> np.ndarray:
    """Under an exponential window, a term that rings for long meets less noise."""
    lines = len(orthonormal)
    in_time = fft.ifft(orthonormal, axis=0, norm="ortho")
    time = np.arange(lines) / lines
    noise = early ** (-2 * np.where(time < 0.9, time, 0))  # the last samples wrap round
    return (in_time.conj().T * noise) @ in_time


def _at_rest(white: np.ndarray, first_lines: np.ndarray) -> np.ndarray:
    """Zero each part of the first line's value and slope that is weaker than its noise.

    At 0 Hz an FRF is real, and an accelerance of a supported structure starts flat from zero.
    """
    value, slope = np.array([[1, 0, 0], [-1.5, 2, -0.5]]) @ first_lines.conj()
    parts = np.array([1j * value, slope, value, 1j * slope]).view(float)
    directions = np.linalg.qr(parts.T)[0]
    found = white @ directions
    idle = np.square(found).mean(axis=0) < 1 + chance_level(len(white) / 2, 0.01)
    return white - found[:, idle] @ directions.T[idle]


def _gains(values: np.ndarray, count: int, size: int) -> np.ndarray:
    """The factors on those singular values of a matrix with unit noise that stand out.

    The shrinkage is the optimal one of Gavish and Donoho, IEEE Trans. Inf. Theory 63 (2017).
    """
    squares = values[values > np.sqrt(count) + np.sqrt(size)] ** 2
    return np.sqrt(np.maximum((squares - count - size) ** 2 - 4 * count * size, 0)) / squares
