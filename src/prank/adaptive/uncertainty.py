"""The expected error of each filtered value: the noise that is left, and the filter's own bias.

The noise follows each step to first order. The factors on what that leaves out were fitted by
likelihood, to other draws of the robustness study and to measured sets with added noise.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..noise.local_fit import TINY, power, roughness

SMOOTHED = 0.5  # the bias from smoothing a shape along the responses, over its noise
POLES = 1.4  # their error at the peaks, over that of a factor which all responses share
FORCE = 3  # a force's noise in the fit, over what the residual still shows of it
MISSED = 0.2  # of the smooth part of what was removed, beyond chance
UNSEEN = 2e-4  # of the noise floor: a bias that thousands of lines would not show
SPAN = 65  # lines, over which the residual is smoothed and a force's noise is averaged
TYPICAL_FORCE = 1e-4  # a force's relative variance, for weighing the lines that tell of it


def kept_share(
    svd: tuple[np.ndarray, np.ndarray, np.ndarray],
    gains: np.ndarray,
    smoothed: np.ndarray | None,
    terms: np.ndarray,
) -> np.ndarray:
    """The variance of a band's model (responses, lines), over that of plain least squares.

    `svd` is that of the white coefficients, whose first values were multiplied by `gains`.
    `smoothed` has the shapes after smoothing, if there was any. `terms` is (lines, coefficients),
    with rows of unit length; shorter ones, where a window has lowered the noise.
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
    patterns = np.ascontiguousarray(right[: shares.shape[1] - 1]).view(complex) @ terms.T
    courses = np.vstack([power(terms).sum(axis=1), power(patterns) / 2])
    return shares.astype(np.float32) @ courses.astype(np.float32)


def force_noise(
    data: np.ndarray, model: np.ndarray, noise: np.ndarray, inputs: np.ndarray
) -> np.ndarray:
    """Noise in a force scales all its responses alike, so no number of them averages it out.

    Its relative variance (inputs, lines) is the part of the residual along the `model` that is
    rougher than chance. A smooth part is something that the model missed.
    """
    counts = np.bincount(inputs)
    variance = np.zeros((len(counts), noise.shape[1]), np.float32)
    for each in np.flatnonzero(counts > 1):
        rows = np.flatnonzero(inputs == each)
        own, weights = model[rows], 1 / noise[rows]
        total = np.einsum("rl,rl->l", power(own), weights).astype(float) + TINY
        along = np.einsum("rl,rl->l", own.conj() * weights, data[rows] - own) / np.sqrt(total)
        excess = roughness(along[None])[0] - 1 - 6 / np.sqrt(SPAN)
        trust = total / (1 + TYPICAL_FORCE * total) ** 2
        found, possible = uniform_filter1d([trust * excess, trust * total], SPAN)
        variance[each] = np.maximum(found, 0) / np.maximum(possible, 1e-9)
    return variance


def shared_variances(
    data: np.ndarray, model: np.ndarray, leverage: np.ndarray, noise: np.ndarray, inputs: np.ndarray
) -> np.ndarray:
    """Relative ones (2, inputs, lines): of the force, and of the model from force and poles."""
    force = force_noise(data, model, noise, inputs)
    total = (power(model) / noise).sum(axis=0) + 1e-9
    return np.array([force, leverage * (FORCE * force + POLES / total)])


def filtered_variance(
    own: np.ndarray,
    shared: np.ndarray,
    residual: np.ndarray,
    removed: np.ndarray,
    floor: np.ndarray,
    factors: np.ndarray,
) -> np.ndarray:
    """The model's, with what it missed and what its `residual` gave back; at most the noise.

    `shared` has the two `shared_variances` of these responses, times the model's power.
    """
    (force, fitted), noise = shared, floor * factors
    # Noise averages out along the band. What does not was too weak for the fit to find.
    smooth = power(uniform_filter1d(removed / np.sqrt(noise), SPAN))
    missed = (MISSED * np.maximum(uniform_filter1d(smooth, SPAN) - 2 / SPAN, 0) + UNSEEN) * floor
    return np.minimum(own + fitted + missed + power(residual - removed), noise + force)
