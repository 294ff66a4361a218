"""The expected error of each filtered value: the noise that is left, and the filter's own bias.

The noise follows each step to first order. The factors on what that leaves out were fitted by
likelihood, to other draws of the robustness study and to measured sets with added noise.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..data import TINY, power
from ..noise import Noise, roughness

SMOOTHED = 0.5  # the bias from smoothing a shape along the responses, over its noise
POLES = 1.4  # their error at the peaks, over that of a factor which all responses share
FORCE = 3  # a force's noise in the fit, over what the residual still shows of it
SPAN = 65  # lines, over which a force's noise is averaged
TYPICAL_FORCE = 1e-4  # a force's relative variance, for weighing the lines that tell of it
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
        excess = roughness(along[None])[0] - 1 - 6 / np.sqrt(SPAN)  # three deviations
        trust = total / (1 + TYPICAL_FORCE * total) ** 2
        found, possible = uniform_filter1d([trust * excess, trust * total], SPAN)
        variance[each] = np.maximum(found, 0) / np.maximum(possible, FAINTEST)
    return variance


def shared_variances(
    data: np.ndarray, fitted: FittedFrfs, noise: Noise, inputs: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Estimate the errors that more responses do not reduce, from the fit to `data`.

    Returns the variances (inputs, lines) over the model's power: that of the force's noise, and
    what the model has of it together with the error of the poles.
    """
    force = force_noise(data, fitted.model, noise.rough, inputs)
    poles = POLES / ((power(fitted.model) / noise.rough).sum(axis=0) + FAINTEST)
    in_model = noise.envelope.early * fitted.leverage * (FORCE * force + poles)
    return force / noise.envelope.rough_share, in_model
