"""The expected error of each filtered value: the noise that is left, and the filter's own bias.

The noise follows each step to first order. The factors on what that leaves out were fitted by
likelihood, to other draws of the robustness study and to measured sets with added noise.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..data import TINY, power
from ..noise import Envelope, Noise, roughness

SMOOTHED = 0.5  # the bias from smoothing a shape along the responses, over its noise
POLES = 1.4  # their error at the peaks, over that of a factor which all responses share
FORCE = 3  # a force's noise in the fit, over what the residual still shows of it
MISSED = 0.2  # of the smooth part of what was removed, beyond chance
UNSEEN = 2e-4  # of the noise's variance: a bias that thousands of lines would not show
SPAN = 65  # lines, over which the residual is smoothed and a force's noise is averaged
TYPICAL_FORCE = 1e-4  # a force's relative variance, for weighing the lines that tell of it
FORCE_CHANCE = 6 / np.sqrt(SPAN)  # three deviations of a mean roughness over that span
SMOOTH_CHANCE = 2  # times its mean, which the smooth part of plain noise seldom exceeds
FAINTEST = 1e-9  # the model's power over the noise, below which a line tells nothing


class FittedFrfs(NamedTuple):
    """The FRFs that the fitted resonances give, and their errors.

    `model` and `variance` are (responses, lines); the variance is that of the model's error from
    each response's own noise. `leverage` (lines,) is the share that the model takes up of a
    noise which all responses have in common.
    """

    model: np.ndarray
    variance: np.ndarray
    leverage: np.ndarray

    @classmethod
    def empty(cls, shape: tuple[int, ...]) -> "FittedFrfs":
        variance, leverage = np.zeros(shape, np.float32), np.zeros(shape[1], np.float32)
        return cls(np.zeros(shape, np.complex64), variance, leverage)


class SharedVariances(NamedTuple):
    """Variances (inputs, lines) that more responses do not reduce, over the model's power."""

    in_data: np.ndarray  # the force's noise
    in_model: np.ndarray  # what the model has of that noise, together with the error of the poles


def kept_share(
    svd: tuple[np.ndarray, np.ndarray, np.ndarray],
    gains: np.ndarray,
    smoothed: np.ndarray | None,
    terms: np.ndarray,
) -> np.ndarray:
    """Return the variance (responses, lines) of a band's model, over that of plain least squares.

    `svd` decomposes the white coefficients, and its first values were multiplied by `gains`.
    `smoothed` has the shapes after smoothing, if there was any. `terms` is (lines, coefficients),
    with rows of unit length. A pattern is a right singular vector, as a curve over the lines.
    """
    (left, values, right), rank = svd, len(gains)
    count, size = len(left), right.shape[1]
    kept, bias = gains**2, 0 * gains
    if smoothed is not None:  # what smoothing took is no longer in the shape
        taken = np.square(left[:, :rank] * values[:rank] - smoothed).mean(axis=0)
        kept, bias = np.maximum(1 - taken, 0), SMOOTHED * gains
    # A kept pattern holds the noise along it. Other noise tilts it, by each response's leverage.
    leverage = np.square(left[:, :rank]) @ np.square(gains)[:, None]
    # A dropped pattern may be real, as far as it is stronger than the mean one of noise.
    excess = values[rank:] ** 2 - count - size
    dropped = (np.square(left[:, rank:]) * excess)[:, excess > 0]
    # Each pole is one more term, whose noise the responses divide among them.
    shares = np.hstack([leverage + 1 / count, (1 - leverage) * kept + bias, dropped])
    patterns = right[: shares.shape[1] - 1].astype(np.float32, "C").view(np.complex64) @ terms.T
    curves = np.vstack([np.ones(len(terms)), power(patterns) / 2])
    return shares.astype(np.float32) @ curves.astype(np.float32)


def force_noise(
    data: np.ndarray, model: np.ndarray, noise: np.ndarray, inputs: np.ndarray
) -> np.ndarray:
    """Estimate the relative variance (inputs, lines) of the rough noise in each force.

    Such noise scales all responses to that force alike. So it is the part of `data` − `model`
    that lies along the model and is rougher than their own `noise` explains. A smooth part is
    something that the model missed. The three arrays are (responses, lines).
    """
    counts = np.bincount(inputs)
    variance = np.zeros((len(counts), noise.shape[1]), np.float32)
    for each in np.flatnonzero(counts > 1):
        rows = np.flatnonzero(inputs == each)
        own, weights = model[rows], 1 / noise[rows]
        total = np.einsum("rl,rl->l", power(own), weights).astype(float) + TINY
        along = np.einsum("rl,rl->l", own.conj() * weights, data[rows] - own) / np.sqrt(total)
        excess = roughness(along[None])[0] - 1 - FORCE_CHANCE
        trust = total / (1 + TYPICAL_FORCE * total) ** 2
        found, possible = uniform_filter1d([trust * excess, trust * total], SPAN)
        variance[each] = np.maximum(found, 0) / np.maximum(possible, FAINTEST)
    return variance


def shared_variances(
    data: np.ndarray, fitted: FittedFrfs, noise: Noise, factors: np.ndarray, inputs: np.ndarray
) -> SharedVariances:
    """Estimate the errors that all responses share, from the fit to `data` (responses, lines).

    `factors` (responses, lines) raise the noise of the outliers, and are overwritten.
    """
    rough = np.multiply(factors, noise.rough, out=factors)
    force = force_noise(data, fitted.model, rough, inputs)
    poles = POLES / ((power(fitted.model) / rough).sum(axis=0) + FAINTEST)
    in_model = noise.early * fitted.leverage * (FORCE * force + poles)
    return SharedVariances(force / noise.envelope.rough_share, in_model)


def filtered_variance(
    of_model: np.ndarray,
    residual: np.ndarray,
    removed: np.ndarray,
    floor: np.ndarray,
    noise: np.ndarray,
    of_force: np.ndarray,
    envelope: Envelope,
) -> np.ndarray:
    """Add up the result's variance: `of_model`, what the model missed, and what was given back.

    All arrays are (responses, lines). `removed` is the part of the model's `residual` that was
    not given back. `noise` is the variance `floor`, raised on the outliers. The result is at most
    the variance of the raw data, which is `noise` plus the variance `of_force`.
    """
    # Noise averages out along the band. What does not was too weak for the fit to find.
    smooth = uniform_filter1d(power(uniform_filter1d(removed / np.sqrt(noise), SPAN)), SPAN)
    beyond_chance = np.maximum(smooth - SMOOTH_CHANCE * envelope.highest / SPAN, 0)
    missed = (MISSED * beyond_chance + UNSEEN * envelope.highest) * floor
    return np.minimum(of_model + missed + power(residual - removed), noise + of_force)
