"""Fit each response to a band's resonances with its own weights, and share what they agree on."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from ..noise.local_fit import chance_level, power
from .bands import Band
from .neighbours import Neighbours
from .poles import resonances, smooth_terms
from .uncertainty import kept_share
from .weighted import fitted_noise, gram_matrices

SAMPLED = 8  # responses whose covariance is worked out in full


class Fitted(NamedTuple):
    """The arrays have the lines as their last axis."""

    model: np.ndarray
    variance: np.ndarray  # of its error, from the noise of each response
    leverage: np.ndarray  # one row: how much of a noise that all responses share it takes up

    @classmethod
    def empty(cls, shape: tuple[int, ...]) -> "Fitted":
        variance, leverage = np.zeros(shape, np.float32), np.zeros(shape[1], np.float32)
        return cls(np.zeros(shape, np.complex64), variance, leverage)


def fit_band(
    data: np.ndarray,
    variance: np.ndarray,
    per_line: np.ndarray,
    band: Band,
    early: float,
    neighbours: Neighbours,
) -> Fitted:
    """The fit on `band.lines`. `per_line` has the weights that the responses share."""
    data, weights, per_line = data[:, band.lines], 1 / variance[:, band.lines], per_line[band.lines]
    lines = np.arange(band.lines.start, band.lines.stop, dtype=float)
    rows = np.vstack([resonances(band.poles, lines), smooth_terms(len(lines), band.smooth or 0)])
    if len(rows) == 0:
        return Fitted.empty(data.shape)
    orthonormal = np.linalg.qr((rows * per_line).T)[0]
    per_line = per_line / per_line.max()
    basis = (orthonormal / per_line[:, None]).astype(np.complex64)  # (lines, terms)

    grams = gram_matrices(basis, weights)
    fitted = np.linalg.solve(grams, ((data * weights) @ basis.conj())[..., None])[..., 0]
    # Each covariance is taken as a level for the response times a matrix that all share.
    levels = np.mean(1 / np.einsum("rii->ri", grams).real, axis=1)
    sample = slice(None, None, len(data) // SAMPLED + 1)
    colour = np.linalg.cholesky(_mean_inverse(grams[sample] * levels[sample, None, None]))
    shared = power(basis @ colour).sum(axis=1)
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
    errors = kept_share(svd, gains, smoothed, basis @ colour / np.sqrt(shared + 1e-300)[:, None])
    errors *= fitted_noise(basis, grams)
    return Fitted(model, errors, power(orthonormal).sum(axis=1))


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
