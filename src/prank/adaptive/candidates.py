"""Propose new poles for what a fit has left."""

import numpy as np
from scipy import fft

from ..noise.local_fit import power
from .poles import NARROWEST, Fit, eliminate, resonances

WIDTH_STEP = 2.5  # refining finds the widths between
SHORTLIST = 32


def new_poles(fit: Fit, most: int) -> np.ndarray:
    """Of the best matches, take in turn the one that adds most to the poles so far."""
    target, matches = fit.target, _matches(fit)[:SHORTLIST]
    if len(matches) == 0:
        return matches
    rows = resonances(matches, target.lines, target.weights)
    gram, projections = fit.unexplained_gram(rows), rows.conj() @ fit.residual.T
    # A match that is nearly a present pole should move that pole, not join it.
    caution = 0.1 * np.vecdot(rows, rows).real
    chosen: list[int] = []
    needed = target.needed
    while len(chosen) < most:
        gains = np.vecdot(projections, projections).real / (np.abs(gram.diagonal()) + caution)
        if gains[best := gains.argmax()] < needed or gram[best, best].real <= 0:
            break
        chosen.append(best)
        needed = max(needed, gains[best] / 100)  # weaker ones may be this one's error
        eliminate(int(best), gram, projections)
    return matches[chosen]


def _matches(fit: Fit) -> np.ndarray:
    """The poles where the residual resembles a resonance, the best first.

    In time a resonance is a decaying exponential, so one FFT tries all positions of one width.
    A broad one decays early, and its FFT is short.
    """
    target, lines = fit.target, len(fit.target.lines)
    padded = fft.next_fast_len(3 * lines // 2)
    weights = target.weights / target.weights.max()
    decays = fft.ifft((fit.residual * weights).astype(np.complex64), padded, norm="forward")
    squares = fft.ifft(weights**2, padded, norm="forward")
    poles, gains = [], []
    for width in NARROWEST * WIDTH_STEP ** np.arange(
        np.emath.logn(WIDTH_STEP, lines / 2 / NARROWEST)
    ):
        rate = 2 * np.pi * width / padded
        samples = min(padded, fft.next_fast_len(int(5 / rate) + 8))
        shape = np.exp(-rate * np.arange(samples + 1))
        matched = power(fft.fft(decays[:, :samples] * shape[:-1].astype(np.float32))).sum(axis=0)
        # The shape's energy under the weights, from one side of its autocorrelation.
        lags = shape[:-1] * (1 - shape[:0:-1] ** 2) / (1 - shape[1] ** 2)
        lags[0] /= 2
        energy = 2 * fft.fft(squares[:samples] * lags).real
        gain = matched / np.maximum(energy, 1e-9 * energy.max())
        gain = np.concatenate([[0], gain[: lines * samples // padded + 1], [0]])
        inner = gain[1:-1]
        best = np.flatnonzero(
            inner >= np.maximum(np.maximum(gain[:-2], gain[2:]), target.needed / 2)
        )
        poles.append(-width + 1j * (target.lines[0] + best * padded / samples))
        gains.append(inner[best])
    return np.concatenate(poles)[np.argsort(-np.concatenate(gains))]
