"""Least squares with damped resonances in one band: refine their poles, and drop the idle ones.

A pole is −width + j · position, both in lines from the first line of the data.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg.lapack import zposv

from ..noise.local_fit import chance_level

SMOOTH_TERMS = 3  # a parabola stands in for the modes outside the band
NARROWEST = (
    0.4  # in lines. Narrower poles would fit single noisy lines; `outliers` keeps such peaks
)


def resonances(poles: np.ndarray, lines: np.ndarray, weights: np.ndarray | float = 1) -> np.ndarray:
    """(poles, lines): |p| / ((s − p)(s − p̄)) with s = j · line, the receptance of one mode."""
    sizes = np.abs(poles)[:, None]
    # The denominator's conjugate over its square: real arithmetic is much faster.
    real, imaginary = sizes**2 - lines**2, 2 * poles.real[:, None] * lines
    scale = np.square(real)
    scale += np.square(imaginary)
    np.divide(sizes * weights, scale, out=scale)
    rows = np.empty(scale.shape, complex)
    np.multiply(real, scale, out=rows.real)
    np.multiply(imaginary, scale, out=rows.imag)
    return rows


def smooth_terms(lines: int, count: int = SMOOTH_TERMS) -> np.ndarray:
    x = np.linspace(-1, 1, lines)
    return np.array([x**0, x, x * x - 1 / 3])[:count]


def solve(gram: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Normal equations, slightly damped, since broad poles are nearly dependent."""
    diagonal = np.abs(gram.diagonal()) + 1e-300
    for damping in (1e-10, 1e-6, 1e-2, 1e2):
        damped = gram.copy()
        damped.flat[:: len(gram) + 1] = diagonal * (1 + damping)
        _, solution, failed = zposv(damped, right, overwrite_a=True)
        if not failed:
            return solution
    return np.zeros(right.shape, complex)


@dataclass(frozen=True)
class Target:
    """What is fitted: responses times `weights` on each line, which have unit noise."""

    whitened: np.ndarray
    weights: np.ndarray
    lines: np.ndarray

    @cached_property
    def smooth(self) -> np.ndarray:
        return smooth_terms(len(self.lines)) * self.weights

    @cached_property
    def needed(self) -> float:
        """The fall in misfit that noise offers a new pole once in 300 bands."""
        count = len(self.whitened)
        return count * float(chance_level(count, 3e-3 / len(self.lines)))


class Fit:
    """The residues of these poles and of the smooth terms, with what they leave."""

    def __init__(self, target: Target, poles: np.ndarray) -> None:
        self.target, self.poles = target, poles
        self.rows = np.vstack([resonances(poles, target.lines, target.weights), target.smooth])
        self.conjugate = self.rows.conj()
        self.gram = self.conjugate @ self.rows.T
        self.residues = solve(self.gram, self.conjugate @ target.whitened.T)
        self.residual = target.whitened - self.residues.T @ self.rows
        self.misfit = np.vdot(self.residual, self.residual).real

    def unexplained_gram(self, rows: np.ndarray) -> np.ndarray:
        """That of further `rows`, without the parts that the present ones can stand in for."""
        overlap = self.conjugate @ rows.T
        return rows.conj() @ rows.T - overlap.conj().T @ solve(self.gram, overlap)


def refined(fit: Fit, steps: int) -> Fit:
    """Levenberg-Marquardt on the poles alone, with Kaufman's Jacobian."""
    caution, target, count = 1e-3, fit.target, len(fit.poles)
    for _ in range(steps if count else 0):
        # The mirror image p̄ moves too, but it is too far away to matter for the direction.
        slopes = 1j * target.lines - fit.poles[:, None]
        np.divide(fit.rows[:count], slopes, out=slopes)
        residues = fit.residues[:count]
        curvature = fit.unexplained_gram(slopes) * (residues.conj() @ residues.T)
        gradient = np.vecdot(residues, slopes.conj() @ fit.residual.T)
        for _ in range(3):
            step = solve(curvature + np.diag(caution * np.abs(curvature.diagonal())), gradient)
            trial = Fit(target, _moved(fit.poles, step, target.lines))
            if trial.misfit < fit.misfit:
                break
            caution *= 20
        else:
            return fit
        fit, gain, caution = trial, fit.misfit - trial.misfit, caution / 8
        if gain < 0.1 * target.needed + 0.05 * max(fit.misfit - target.whitened.size, 0):
            break
    return fit


def _moved(poles: np.ndarray, step: np.ndarray, lines: np.ndarray) -> np.ndarray:
    """No further than the linear step can be trusted, and still stable."""
    span, middle, widths = len(lines), (lines[0] + lines[-1]) / 2, -poles.real
    reach = widths + 0.5 + np.maximum(np.abs(poles.imag - middle) - span / 2, 0) / 2
    positions = poles.imag + np.minimum(np.maximum(step.imag, -reach), reach)
    widths = np.minimum(np.maximum(widths - step.real, widths / 3), 3 * widths)
    positions = positions.clip(max(middle - 2.5 * span, 0), middle + 2.5 * span)
    return -widths.clip(NARROWEST, 2 * span) + 1j * positions


def pruned(fit: Fit) -> Fit:
    """Drop the least useful pole for as long as the others can nearly stand in for it."""
    inverse, residues = solve(fit.gram, np.eye(len(fit.gram))), fit.residues.copy()
    kept = np.ones(len(fit.poles), bool)
    while kept.any():
        candidates = np.flatnonzero(kept)
        losses = _losses(inverse, residues)[candidates]
        if losses.min() > 0.8 * fit.target.needed:
            break
        kept[idle := candidates[losses.argmin()]] = False
        eliminate(idle, inverse, residues)
    return fit if kept.all() else Fit(fit.target, fit.poles[kept])


def smooth_terms_needed(fit: Fit) -> int:
    inverse, residues = solve(fit.gram, np.eye(len(fit.gram))), fit.residues.copy()
    count = len(fit.target.whitened)
    for terms in range(SMOOTH_TERMS, 0, -1):
        last = len(fit.poles) + terms - 1
        if _losses(inverse, residues)[last] > count * chance_level(count, 1e-2):
            return terms
        eliminate(last, inverse, residues)
    return 0


def _losses(inverse: np.ndarray, residues: np.ndarray) -> np.ndarray:
    """How much the misfit rises without each term."""
    variances = inverse.diagonal().real
    endless = np.full(len(variances), np.inf)
    return np.divide(np.vecdot(residues, residues).real, variances, endless, where=variances > 0)


def eliminate(term: int, matrix: np.ndarray, right: np.ndarray) -> None:
    """One step of Gaussian elimination, in place. On an inverse Gram matrix it drops the term."""
    shares = (matrix[:, term] / matrix[term, term])[:, None]
    right -= shares * right[term]
    matrix -= shares * matrix[term]
