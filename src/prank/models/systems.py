"""FRFs of known systems, and the paper's noise."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.linalg import eigh
from scipy.sparse.linalg import eigsh

from ..data import Dataset

SHIFT = 1e-6  # of a typical high eigenvalue: far above its rounding, and near the lowest modes
MASSLESS = 1e-13  # of the largest inverse eigenvalue; a mode below that has no mass


def receptance(
    mass: np.ndarray, damping: np.ndarray, stiffness: np.ndarray, omega: np.ndarray
) -> np.ndarray:
    """(DoFs, DoFs, lines), by inverting the dynamic stiffness."""
    w = omega[:, None, None]
    return np.moveaxis(np.linalg.inv(stiffness + 1j * w * damping - w**2 * mass), 0, 2)


def lowest_modes(
    stiffness: sparse.csc_array, mass: sparse.csc_array, count: int, most_shift: float = np.inf
) -> tuple[np.ndarray, np.ndarray]:
    """Return the lowest eigenvalues ω², and mass-normalised shapes (DoFs, modes).

    There are fewer than `count` if the model has no more. The problem is shifted below zero, by
    at most `most_shift`, since the stiffness of a free body is singular.
    """
    shift = min(SHIFT * stiffness.trace() / mass.trace(), most_shift) or 1.0
    if count < np.count_nonzero(mass.diagonal()) / 2 - 10:  # Lanczos needs room for twice as many
        start = np.random.default_rng(0).normal(size=mass.shape[0])
        squares, shapes = eigsh(stiffness, count, mass, sigma=-shift, v0=start)
    else:  # for the inverse, since DoFs with no mass make the mass matrix singular
        inverses, shapes = eigh(mass.toarray(), (stiffness + shift * mass).toarray())
        finite = inverses > MASSLESS * inverses[-1]
        squares, shapes = (
            1 / inverses[finite] - shift,
            shapes[:, finite] / np.sqrt(inverses[finite]),
        )
    order = np.argsort(squares)[:count]
    return squares[order], shapes[:, order]


def superpose(
    sensed: np.ndarray,
    forced: np.ndarray,
    natural: np.ndarray,
    damping: np.ndarray | float,
    omega: np.ndarray,
    accelerance: bool = False,
) -> np.ndarray:
    """(outputs, inputs, lines) from mass-normalised shapes of (outputs or inputs, modes)."""
    stiffness = natural[:, None] ** 2 - omega**2 + 2j * np.outer(damping * natural, omega)
    # At rest, only a rigid-body mode has an accelerance, and it is 1.
    modal = np.divide(
        -(omega**2) if accelerance else 1, stiffness, np.ones_like(stiffness), where=stiffness != 0
    )
    return (sensed[:, None] * forced) @ modal


def chain_matrix(links: Sequence[float]) -> np.ndarray:
    """Springs or dampers in a row; the first one ties DoF 1 to the ground."""
    stretch = np.eye(len(links)) - np.eye(len(links), k=-1)
    return stretch.T @ np.diag(links) @ stretch


def add_noise(
    frfs: np.ndarray, seed: int, a: float = 0, b: float = 0, c: float = 0, d: float = 0
) -> np.ndarray:
    """Gaussian noise of deviation a|Y| + b on the real part and c|Y| + d on the imaginary part."""
    real, imaginary = np.random.default_rng(seed).standard_normal((2, *frfs.shape))
    size = np.abs(frfs)
    return frfs + (a * size + b) * real + 1j * (c * size + d) * imaginary


def disturbed(clean: Dataset, settings: dict, seed: int, factor: float = 1) -> Dataset:
    """Add a `factor` times the `noise` of the settings, and any real `offset` to output 2."""
    levels = {name: factor * level for name, level in settings["noise"].items()}
    noisy = add_noise(clean.data, seed, **levels) * clean.data.any(axis=2, keepdims=True)
    if "offset" in settings:
        noisy[1] += np.array(settings["offset"])[:, None]
    metadata = {"origin": "with simulated noise", **clean.metadata}
    return replace(clean, data=noisy if clean.is_frf else noisy.real, metadata=metadata)
