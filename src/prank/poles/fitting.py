"""Least squares with damped resonances in one band: refine their poles, and drop the idle ones.

A pole is −half-width + j · position, both in lines from the first line of the data. A misfit is a
sum of squares in units of the noise, so that it can be compared with what chance gives.
"""

from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.linalg.blas import zgemm, zherk
from scipy.linalg.lapack import zposv

from ..core import blocks
from ..data import CACHED_ENTRIES, TINY, power
from ..noise import chance_level

SMOOTH_TERMS = 3  # a parabola stands in for the modes outside the band
END_TERMS = 7  # stand in for where those modes end, and take up an error in that place
RINGING = 1.5  # lines; a resonance of greater half-width falls by 80 dB within the record
NARROWEST = 1e-3  # lines; no record tells a smaller half-width from none
FALSE_POLE = 3e-3  # the chance that noise offers a new pole somewhere in a band
FALSE_TERM = 1e-2  # that chance for a further smooth term, which costs less if it is wrong
KEPT = 0.8  # of the gain that a new pole needs: one that is there stays, so that none flickers
DAMPINGS = (1e-10, 1e-6, 1e-2, 1e2)  # on a Gram matrix's diagonal, until it can be factorised
CAUTION = 1e-2  # the first damping of Levenberg-Marquardt
SETTLED = 0.1  # it stops if a step gains less, of a pole's worth and of the misfit above the noise
WIDTH_FACTOR = 10  # the most that one step changes a half-width
FARTHEST = 2  # band widths: the broadest pole, and the farthest beyond an end of the band


def resonances(
    poles: np.ndarray,
    lines: np.ndarray,
    weights: np.ndarray | float = 1,
    out: np.ndarray | None = None,
) -> np.ndarray:
    """Return each mode's receptance (poles, lines), |p| / ((s − p)(s − p̄)) with s = j · line.

    It is multiplied by the `weights` of the lines, and written to `out` if that is given.
    """
    rows = np.empty((len(poles), len(lines)), complex) if out is None else out
    squares = lines**2
    for block in blocks(len(poles), CACHED_ENTRIES // (4 * len(lines))):  # four arrays at a time
        sizes = np.abs(poles[block, None])
        # The denominator's conjugate over its square: real arithmetic is much faster.
        real, imaginary = sizes**2 - squares, 2 * poles.real[block, None] * lines
        scale = np.square(real)
        scale += np.square(imaginary)
        np.divide(sizes * weights, scale, out=scale)
        np.multiply(real, scale, out=rows.real[block])
        np.multiply(imaginary, scale, out=rows.imag[block])
    return rows


def background(lines: np.ndarray, count: int, record: float) -> np.ndarray:
    """Return rows (terms, lines) for the modes outside the band: `count` Legendre polynomials.

    If the `record` ends before the last lag, further rows stand for where those modes end.
    """
    ends = END_TERMS if record < 1 - 1e-9 else 0  # an end at the very last lag is smooth too
    smooth = legvander(np.linspace(-1, 1, len(lines)), max(count, ends, 1) - 1).T
    turn = np.exp(-2j * np.pi * record * lines) if ends else 1
    return np.vstack([smooth[:count], smooth[:ends] * turn])


def solve(gram: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Solve normal equations, slightly damped, since broad poles are nearly dependent."""
    diagonal = np.abs(gram.diagonal()) + np.finfo(float).tiny
    for damping in DAMPINGS:
        damped = gram.copy()
        damped.flat[:: len(gram) + 1] = diagonal * (1 + damping)
        _, solution, failed = zposv(damped, right, overwrite_a=True)
        if not failed:
            return solution
    return np.zeros(right.shape, complex)


def _products(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Return the inner product of each row of `left` with each row of `right`."""
    if 2 * len(right) <= len(left):  # a few rows are cheap to copy, and NumPy is then quicker
        return (left @ right.conj().T).conj()
    return zgemm(1, left.T, right.T, trans_a=2)


def _gram(rows: np.ndarray) -> np.ndarray:
    """Compute `_products(rows, rows)` in half the time, from one triangle."""
    lower = zherk(1, rows.T, trans=2, lower=True)  # OpenBLAS is slower at the upper one
    full = lower + lower.conj().T
    full.flat[:: len(full) + 1] = lower.diagonal()
    return full


@dataclass(frozen=True)
class FitData:
    """The data that a `Fit` is made to: `whitened` (rank, lines), which has unit noise.

    It is responses times `weights` (lines,), and `lines` has the number of each line. No pole
    gets a half-width below `narrowest`. A `tolerance` below 1 refines the poles further than a
    filter needs, for those who want the poles themselves. The responses end after the share
    `record` of the lags: a record starts before its hit, even if the modes ring to its end.
    """

    whitened: np.ndarray
    weights: np.ndarray
    lines: np.ndarray
    narrowest: float = NARROWEST
    tolerance: float = 1
    record: float = 1

    @cached_property
    def smooth(self) -> np.ndarray:
        return background(self.lines, SMOOTH_TERMS, self.record) * self.weights

    @cached_property
    def _end(self) -> np.ndarray:
        return np.exp(-2j * np.pi * self.record * self.lines)

    def terms(self, poles: np.ndarray, out: np.ndarray | None = None) -> np.ndarray:
        """Return the weighted `resonances` (poles, lines), less what they ring after the record."""
        rows = resonances(poles, self.lines, self.weights, out)
        if len(k := self.ringing(poles)):
            cut = np.multiply.outer(-np.exp(2 * np.pi * self.record * poles[k]), self._end)
            rows[k] *= np.add(cut, 1, out=cut)
        return rows

    def ringing(self, poles: np.ndarray) -> np.ndarray:
        """Return the indices of the `poles` whose resonances the end of the record cuts short."""
        return np.flatnonzero((poles.real > -RINGING) & (self.record < 1))

    @cached_property
    def needed(self) -> float:
        """The fall in misfit that a new pole must give, so that noise seldom offers one."""
        count = len(self.whitened)
        return count * float(chance_level(count, FALSE_POLE / len(self.lines)))


class Fit:
    """The least-squares fit of a `target` by the resonances of `poles` and the smooth terms.

    `rows` (terms, lines) has these terms, `residues` (terms, rank) their factors, `residual`
    (rank, lines) what they leave, and `misfit` its sum of squares.
    """

    def __init__(self, target: FitData, poles: np.ndarray) -> None:
        self.target, self.poles = target, poles
        self.rows = np.empty((len(poles) + len(target.smooth), len(target.lines)), complex)
        target.terms(poles, self.rows[: len(poles)])
        self.rows[len(poles) :] = target.smooth
        self.gram = _gram(self.rows)
        self._solve(_products(self.rows, target.whitened))

    def _solve(self, products: np.ndarray) -> None:
        self.products, self.residues = products, solve(self.gram, products)
        self.residual = -self.residues.T @ self.rows
        self.residual += self.target.whitened  # in place, which spares each fit a large array
        self.misfit = np.vdot(self.residual, self.residual).real

    def only(self, kept: np.ndarray) -> "Fit":
        """Fit again with the poles that are flagged as `kept`."""
        fit, terms = copy(self), np.append(kept, np.ones(len(self.rows) - len(kept), bool))
        fit.poles, fit.rows, fit.gram = (
            self.poles[kept],
            self.rows[terms],
            self.gram[terms][:, terms],
        )
        fit._solve(self.products[terms])
        return fit

    def gain_of(self, terms: np.ndarray) -> float:
        """Return how far the misfit would rise without these `terms`."""
        inverse = solve(self.gram, np.eye(len(self.gram))[:, terms])[terms]
        return np.vdot(self.residues[terms], solve(inverse, self.residues[terms])).real

    def unexplained(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Form the normal equations that fit the residual by further `rows` (count, lines).

        Returns their Gram matrix, without the parts that the present terms can stand in for, and
        their inner products (count, rank) with the residual.
        """
        overlap = _products(self.rows, rows)
        gram = _gram(rows) - overlap.conj().T @ solve(self.gram, overlap)
        return gram, _products(rows, self.residual)


def refined(fit: Fit, steps: int, free: int | None = None) -> Fit:
    """Move the poles, or only the first `free` of them, by up to `steps` of Levenberg-Marquardt.

    The residues are solved for after each move (variable projection, with Kaufman's Jacobian).
    """
    caution, target, count = CAUTION, fit.target, len(fit.poles[:free])
    for _ in range(steps if count else 0):
        # The mirror image p̄ moves too, but it is too far away to matter for the direction.
        slopes = 1j * target.lines - fit.poles[:count, None]
        np.divide(fit.rows[:count], slopes, out=slopes)
        if len(ringing := target.ringing(fit.poles[:count])):  # what is cut off moves too
            whole = resonances(fit.poles[ringing], target.lines, target.weights)
            slopes[ringing] -= 2 * np.pi * target.record * whole
        gram, products = fit.unexplained(slopes)
        residues = fit.residues[:count]
        curvature, gradient = gram * (residues.conj() @ residues.T), np.vecdot(residues, products)
        excess = max(fit.misfit - target.whitened.size, 0)
        enough = target.tolerance * SETTLED * (target.needed + excess)
        for _ in range(3):
            step = solve(curvature + np.diag(caution * np.abs(curvature.diagonal())), gradient)
            if 2 * np.vdot(step, gradient).real < enough:  # it cannot gain more than this
                return fit
            moved = _moved(fit.poles[:count], step, target)
            trial = Fit(target, np.concatenate([moved, fit.poles[count:]]))
            if trial.misfit < fit.misfit:
                break
            caution *= 20
        else:
            return fit
        fit, gain, caution = trial, fit.misfit - trial.misfit, caution / 3
        if gain < enough:
            break
    return fit


def _moved(poles: np.ndarray, step: np.ndarray, target: FitData) -> np.ndarray:
    """Move the poles by as much of the `step` as its linear model can be trusted for.

    That is a half-width and half a line, or more for a pole that lies outside the band.
    """
    lines = target.lines
    span, middle, widths = len(lines), (lines[0] + lines[-1]) / 2, -poles.real
    outside = np.maximum(np.abs(poles.imag - middle) - span / 2, 0)
    reach = widths + 0.5 + outside / 2
    positions = poles.imag + step.imag.clip(-reach, reach)
    widths = (widths - step.real).clip(widths / WIDTH_FACTOR, WIDTH_FACTOR * widths)
    farthest = (FARTHEST + 0.5) * span
    positions = positions.clip(max(middle - farthest, 0), middle + farthest)
    return -widths.clip(target.narrowest, FARTHEST * span) + 1j * positions


def pruned(fit: Fit, free: int, faintest: float) -> Fit:
    """Drop the idlest of the first `free` poles in turn, since two on one peak both look idle.

    A pole must explain more than chance, and add the share `faintest` of the data around it.
    """
    least = np.full(free, KEPT * fit.target.needed)
    if faintest:
        shapes = power(fit.rows[:free])
        shapes /= shapes.max(axis=1, keepdims=True) + TINY
        whole = 2 * shapes**2 @ power(fit.target.whitened).sum(axis=0)  # if it were all the data
        least = np.maximum(fit.target.needed, faintest**2 * whole)
    inverse, residues = solve(fit.gram, np.eye(len(fit.gram))), fit.residues.copy()
    kept = np.ones(len(fit.poles), bool)
    while len(candidates := np.flatnonzero(kept[:free])):
        losses = _losses(inverse, residues)[candidates] / least[candidates]
        if losses.min() > 1:
            break
        kept[idle := candidates[losses.argmin()]] = False
        eliminate(idle, inverse, residues)
    return fit if kept.all() else fit.only(kept)


def smooth_terms_needed(fit: Fit) -> int:
    """Count the smooth terms, from the constant on, that explain more than chance would.

    One of them must be as sure as a new pole. Modes outside the band are then known to matter,
    and a further term needs less.
    """
    inverse, residues = solve(fit.gram, np.eye(len(fit.gram))), fit.residues.copy()
    count, gains = len(fit.target.whitened), np.empty(SMOOTH_TERMS)
    for term in reversed(range(SMOOTH_TERMS)):
        gains[term] = _losses(inverse, residues)[len(fit.poles) + term] / count
        eliminate(len(fit.poles) + term, inverse, residues)
    if gains.max() <= chance_level(count, FALSE_POLE / SMOOTH_TERMS):
        return 0
    return int(np.flatnonzero(gains > chance_level(count, FALSE_TERM))[-1]) + 1


def _losses(inverse: np.ndarray, residues: np.ndarray) -> np.ndarray:
    """Return the rise in misfit without each term: |residues|² over its entry of `inverse`."""
    variances = inverse.diagonal().real
    endless = np.full(len(variances), np.inf)
    return np.divide(np.vecdot(residues, residues).real, variances, endless, where=variances > 0)


def eliminate(term: int, matrix: np.ndarray, right: np.ndarray) -> None:
    """Do a step of Gaussian elimination in place. On an inverse Gram matrix it drops the term."""
    shares = (matrix[:, term] / matrix[term, term])[:, None]
    right -= shares * right[term]
    matrix -= shares * matrix[term]
