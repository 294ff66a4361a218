"""Find the poles that the responses share: add what stands out, refine, drop what is not needed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft

from ..noise import chance_level
from .basis import SMOOTH_TERMS, resonances, smooth_terms, solve

NARROWEST = 0.01  # in lines
LOWEST = 1e-3  # at 0 a pole would coincide with its mirror image
MOST_POLES = 160
MOST_ROUNDS = 30
PER_ROUND = 16


@dataclass(frozen=True)
class Fit:
    """Least squares of `whitened` responses, which are the data times `weights` on each line."""

    whitened: np.ndarray
    weights: np.ndarray
    poles: np.ndarray
    smooth: np.ndarray  # which of the smooth terms are in use

    def changed(self, poles: np.ndarray, smooth: np.ndarray | None = None) -> "Fit":
        return Fit(self.whitened, self.weights, poles, self.smooth if smooth is None else smooth)

    @cached_property
    def basis(self) -> np.ndarray:
        lines = len(self.weights)
        return np.vstack([resonances(self.poles, lines), smooth_terms(lines)[self.smooth]])

    @cached_property
    def rows(self) -> np.ndarray:
        return (self.basis * self.weights).view(float)

    @cached_property
    def gram(self) -> np.ndarray:
        return self.rows @ self.rows.T

    @cached_property
    def projections(self) -> np.ndarray:
        return self.rows @ self.whitened.view(float).T

    @cached_property
    def coefficients(self) -> np.ndarray:
        return solve(self.gram, self.projections)

    @cached_property
    def residual(self) -> np.ndarray:
        return self.whitened - (self.coefficients.T @ self.rows).view(complex)

    @cached_property
    def misfit(self) -> float:
        return np.vdot(self.residual, self.residual).real


def find_poles(whitened: np.ndarray, weights: np.ndarray, known: np.ndarray) -> Fit:
    """Go on from the `known` poles. The noise in `whitened` has unit variance."""
    count, lines = whitened.shape
    if count == 0:
        return Fit(whitened, weights, known[:0], np.arange(0))
    needed = count * chance_level(count, 1e-3 / lines)  # the gain that noise offers no new pole
    most = min(MOST_POLES, lines // 6)
    fit = _refined(Fit(whitened, weights, known, np.arange(SMOOTH_TERMS)))
    for _ in range(MOST_ROUNDS):
        new = _candidates(fit, needed)[: most - len(fit.poles)]
        if len(new) == 0:
            break
        grown = _pruned(_refined(fit.changed(np.r_[fit.poles, new])), needed)
        if grown.misfit > fit.misfit - needed / 2:
            break
        fit = grown
    return _without_idle_terms(_refined(_pruned(fit, needed)))


def _candidates(fit: Fit, needed: float) -> np.ndarray:
    """The resonances that match the residual best, on a grid of positions and widths."""
    lines = len(fit.weights)
    padded, widths = fft.next_fast_len(2 * lines), 0.4 * 2.0 ** np.arange(np.log2(lines))
    shapes = 1 / (widths[:, None] + 1j * fft.fftfreq(padded, 1 / padded))
    spectra = fft.fft(fit.residual * fit.weights, padded)
    norms = fft.irfft(fft.rfft(fit.weights**2, padded) * fft.rfft(np.abs(shapes) ** 2), padded)
    gains = np.empty((len(widths), lines))
    for gain, shape, norm in zip(gains, fft.fft(shapes).conj(), norms, strict=True):
        matches = fft.ifft(spectra * shape, overwrite_x=True)[:, :lines]
        gain[:] = (matches.real**2 + matches.imag**2).sum(axis=0) / np.maximum(
            norm[:lines], 1e-12 * norm.max()
        )
    grid, strengths = -widths[:, None] + 1j * np.arange(lines).clip(LOWEST), np.sqrt(gains)
    found: list[complex] = []
    while len(found) < PER_ROUND and strengths.max() > np.sqrt(needed):
        pole = grid.flat[strengths.argmax()]
        found.append(pole)
        # A resonance also raises the match of its neighbours, by their overlap with it.
        overlap = 2 * np.sqrt(pole.real * grid.real) / np.abs(grid + pole.conjugate())
        strengths -= 2 * overlap * np.sqrt(gains.flat[strengths.argmax()])
    return np.array(found, complex)


def _refined(fit: Fit) -> Fit:
    """Levenberg-Marquardt on the poles alone, with Kaufman's Jacobian."""
    caution, lines = 1e-4, len(fit.weights)
    for _ in range(8 if len(fit.poles) else 0):
        curvature, slope = _normal_equations(fit)
        for _ in range(4):
            step = solve(curvature + caution * np.diag(np.diag(curvature)), slope[:, None])
            widths = -fit.poles.real
            moved = fit.poles.imag + np.clip(step[1::2, 0], -widths - 0.5, widths + 0.5)
            widths = np.clip(widths - step[::2, 0], widths / 3, 3 * widths).clip(
                NARROWEST, 3 * lines
            )
            trial = fit.changed(-widths + 1j * np.abs(moved).clip(LOWEST, 3 * lines))
            if trial.misfit < fit.misfit:
                break
            caution *= 20
        else:
            return fit
        fit, gain, caution = trial, fit.misfit - trial.misfit, caution / 10
        if gain < 0.5 + 0.01 * max(fit.misfit - fit.whitened.size, 0):
            break
    return fit


def _normal_equations(fit: Fit) -> tuple[np.ndarray, np.ndarray]:
    """For the real and the imaginary part of each pole, in turn."""
    count = len(fit.poles)
    slopes = (resonances(fit.poles, len(fit.weights), squared=True) * fit.weights).view(float)
    explained = slopes @ fit.rows.T
    products = (slopes @ slopes.T - explained @ solve(fit.gram, explained.T)).reshape(
        count, 2, count, 2
    )
    # Moving a pole by 1 or by j multiplies its residue by the same, on the squared resonance.
    real, imag = fit.coefficients[: 2 * count : 2], fit.coefficients[1 : 2 * count : 2]
    factors = np.array([[real, imag], [-imag, real]]).transpose(2, 0, 1, 3)
    flat = factors.reshape(4 * count, -1)
    pairs = (flat @ flat.T).reshape(count, 2, 2, count, 2, 2)
    curvature = np.einsum("iajb,ipajqb->ipjq", products, pairs).reshape(2 * count, 2 * count)
    matches = (slopes @ fit.residual.view(float).T).reshape(count, 2, -1)
    curvature[np.diag_indices(2 * count)] = np.abs(np.diag(curvature))
    return curvature, np.einsum("ipak,iak->ip", factors, matches).ravel()


def _pruned(fit: Fit, needed: float) -> Fit:
    """Drop the least useful pole for as long as the others can nearly stand in for it."""
    kept = list(range(len(fit.poles)))
    while kept:
        rows = np.r_[
            (2 * np.array(kept)[:, None] + [0, 1]).ravel(), 2 * len(fit.poles) : len(fit.rows)
        ]
        inverse = solve(fit.gram[np.ix_(rows, rows)], np.eye(len(rows)))
        pairs = np.arange(2 * len(kept)).reshape(-1, 2)
        residues = (inverse @ fit.projections[rows])[pairs]
        losses = np.sum(
            residues * solve(inverse[pairs[..., None], pairs[:, None]], residues), axis=(1, 2)
        )
        if losses.min() > 0.8 * needed:
            break
        del kept[losses.argmin()]
    return fit if len(kept) == len(fit.poles) else fit.changed(fit.poles[kept])


def _without_idle_terms(fit: Fit) -> Fit:
    count = len(fit.whitened) / 2
    while terms := len(fit.smooth):
        losses = (
            np.sum(fit.coefficients[-terms:] ** 2, axis=1)
            / np.diag(solve(fit.gram, np.eye(len(fit.gram))))[-terms:]
        )
        if losses.min() > count * chance_level(count):
            break
        fit = fit.changed(fit.poles, np.delete(fit.smooth, losses.argmin()))
    return fit
