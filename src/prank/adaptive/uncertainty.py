"""The expected error of each filtered value: the noise that is left, and the filter's own bias.

The form of each term follows from the step that causes it. The shares were fitted to the errors in
other draws of the robustness study, and to measured sets with added noise.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..noise.local_fit import TINY, power, roughness

# Shares of the variance of a fit that is not shrunk.
IN_PATTERNS = 0.6  # a response's own noise in the kept patterns of terms, by its leverage
IN_POLES = 2.5  # poles and terms that all responses chose together; over their number
UNSEEN = 0.05  # what is too weak for the shrinkage to keep
# Shares of a unit variance along one pattern.
IN_SHAPES = 0.4  # the noise that a kept shape holds
SMOOTHED = 0.25  # the bias from smoothing a shape along the responses
SHRUNK = 0.2  # and from making it smaller, by the power that this takes
DROPPED = 0.7  # the strongest pattern that was dropped may be real, up to the limit of detection
# Beyond the model.
PASSED = 0.4  # of the power that the residual gave back
UNMODELLED = 1e-3  # of the noise floor: a bias this small cannot be seen in a thousand lines
COMMON_LINES, BY_CHANCE = 9, 3  # a force's noise is a mean over so many lines, less so many floors


def fit_variance(
    svd: tuple[np.ndarray, np.ndarray, np.ndarray],
    gains: np.ndarray,
    smoothed: np.ndarray | None,
    terms: np.ndarray,
) -> np.ndarray:
    """Of one band's model (responses, lines), over the variance of each response's coefficients.

    `svd` is that of the white coefficients, whose first values were multiplied by `gains`.
    `smoothed` has the shapes after smoothing, if there was any. `terms` is (lines, coefficients).
    """
    (left, values, right), rank = svd, len(gains)
    count, size = len(left), right.shape[1]
    measured = left[:, :rank] * values[:rank]
    leverage = np.square(left[:, :rank]) @ gains[:, None]
    if smoothed is None:
        shapes, kept, bias = measured * gains, gains, 0 * gains
    else:  # what smoothing took is no longer in the shape
        taken = np.square(measured - smoothed).mean(axis=0)
        shapes, kept, bias = smoothed, np.maximum(1 - taken, 0), SMOOTHED * gains
    shares = np.hstack(
        [
            IN_PATTERNS * leverage + IN_POLES / count + UNSEEN,
            IN_SHAPES * (1 - leverage) * kept + bias + SHRUNK * shapes**2 * (1 - gains**2),
            DROPPED * np.sqrt(count * size) * left[:, rank : rank + 1] ** 2,
        ]
    )
    patterns = np.ascontiguousarray(right[: rank + 1]).view(complex) @ terms.T
    courses = np.vstack([2 * power(terms).sum(axis=1), power(patterns)])
    return shares.astype(np.float32) @ courses.astype(np.float32)


def force_variance(
    data: np.ndarray, model: np.ndarray, noise: np.ndarray, inputs: np.ndarray
) -> np.ndarray:
    """Noise in a force scales all its responses alike, so no number of them averages it out.

    It is the part of the residual along the `model` that is rougher than chance. A smooth part is
    something that the model missed.
    """
    variance = np.zeros(noise.shape, np.float32)
    for each in np.flatnonzero(np.bincount(inputs) > 1):
        rows = np.flatnonzero(inputs == each)
        own, weights = model[rows], 1 / noise[rows]
        size = power(own)
        total = np.einsum("rl,rl->l", size, weights) + TINY
        along = np.einsum("rl,rl->l", own.conj() * weights, data[rows] - own) / np.sqrt(total)
        rough = uniform_filter1d(roughness(along[None])[0], COMMON_LINES)
        variance[rows] = size * (np.maximum(rough - BY_CHANCE, 0) / total)
    return variance


def own_variance(
    fitted: np.ndarray, passed: np.ndarray, floor: np.ndarray, factors: np.ndarray
) -> np.ndarray:
    """With what was `passed` on from the residual. It is at most the noise, `floor * factors`."""
    rough = PASSED * uniform_filter1d(power(passed), 3).clip(0)
    return np.minimum(fitted + rough + UNMODELLED * floor, floor * factors)
