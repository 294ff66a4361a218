"""How far the random noise moves a pole and its residues.

Both are linear in a small noise n: each is Σ conj(g) n over the lines, for some row g. Its
variance is then |g|² in the lags, weighted by the noise's envelope. That holds too where
neighbouring lines share their noise.
"""

import numpy as np
from scipy import fft

from ..data import TINY, power
from ..noise import Envelope
from ..poles import Fit, solve
from .peaks import Peak

FOURTH_DIFFERENCE = 70  # what it multiplies the variance of independent noise by


def pole_deviation(fit: Fit, envelope: Envelope, least: float) -> float:
    """Return the standard deviation, in lines, of the first pole's position and half-width.

    `fit` is a fit to the raw data. The other poles within its lines count as unknown too.
    The noise is what it leaves, but no less than the share `least` of the modelled noise.
    """
    lines = fit.target.lines
    inside = (fit.poles.imag > lines[0]) & (fit.poles.imag < lines[-1])
    inside[0] = True
    free = np.flatnonzero(inside)
    slopes = fit.rows[free] / (1j * lines - fit.poles[free, None])
    slopes -= solve(fit.gram, fit.rows.conj() @ slopes.T).T @ fit.rows
    overlaps = fit.residues[free].conj() @ fit.residues[free].T
    first = solve((slopes.conj() @ slopes.T) * overlaps, np.eye(len(free), 1))[:, 0]
    variance = (first.conj() @ (_covariance(slopes, envelope) * overlaps) @ first).real
    return float(np.sqrt(abs(variance) * max(_noise_along_shape(fit, envelope), least) / 2))


def residue_variance(fit: Fit, peak: Peak, envelope: Envelope) -> float:
    """Return the variance that the noise gives to each residue of a fit's first `peak`."""
    row = peak.combined(solve(fit.gram, np.eye(len(fit.gram))).T)[None] @ fit.rows
    return float(_covariance(row, envelope)[0, 0].real)


def _covariance(rows: np.ndarray, envelope: Envelope) -> np.ndarray:
    """Return the covariance (rows, rows) of the products of `rows` with unit rough noise."""
    length = fft.next_fast_len(4 * rows.shape[1])
    lags = fft.ifft(rows, length, norm="ortho")
    return (lags.conj() * envelope.sampled(length)) @ lags.T / envelope.rough_share


def _noise_along_shape(fit: Fit, envelope: Envelope) -> float:
    """Return the residual's noise along the first pole's shape, over the modelled noise.

    It is 1 if the responses are independent, and more if they share noise, such as the force's.
    Whatever else the fit leaves counts as noise too.
    """
    left = fit.residues[0].conj() @ fit.residual / (np.linalg.norm(fit.residues[0]) + TINY)
    rough = power(np.diff(left, 4)).mean() / FOURTH_DIFFERENCE
    return float(max(rough, power(left).mean() * envelope.rough_share))
