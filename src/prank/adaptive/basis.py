"""Responses as real combinations of damped resonances and a few smooth terms.

A pole is −width + j · position, both in lines. As in `domains.to_time`, each has a mirror image
about the first line, so that it stands for a real decaying sine.
"""

import numpy as np

SMOOTH_TERMS = 4


def resonances(poles: np.ndarray, lines: int, squared: bool = False) -> np.ndarray:
    """Two rows per pole, for the real and the imaginary part of its residue."""
    s = 1j * np.arange(lines)
    own, mirror = (1 / (s - each[:, None]) for each in (poles, poles.conj()))
    if squared:
        own, mirror = own * own, mirror * mirror
    return np.stack([own + mirror, 1j * (own - mirror)], axis=1).reshape(-1, lines)


def smooth_terms(lines: int) -> np.ndarray:
    """For the modes outside the band."""
    x = np.linspace(0, 1, lines)
    return np.array([x**0, 1j * x**0, 1j * x, x**2])


def solve(gram: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Normal equations, scaled and slightly damped, since broad poles are nearly dependent."""
    scale = 1 / np.sqrt(np.diagonal(gram, axis1=-2, axis2=-1) + 1e-300)[..., None]
    scaled = gram * scale * scale.mT + 1e-11 * np.eye(gram.shape[-1])
    return scale * np.linalg.solve(scaled, scale * right)
