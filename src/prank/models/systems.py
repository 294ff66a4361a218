"""FRFs of known systems, and the paper's noise."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..data import Dataset


def receptance(
    mass: np.ndarray, damping: np.ndarray, stiffness: np.ndarray, omega: np.ndarray
) -> np.ndarray:
    """(DoFs, DoFs, lines), by inverting the dynamic stiffness."""
    w = omega[:, None, None]
    return np.moveaxis(np.linalg.inv(stiffness + 1j * w * damping - w**2 * mass), 0, 2)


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
    size, noisy = np.abs(frfs), frfs.astype(complex)
    noisy.real += (a * size + b) * real
    noisy.imag += (c * size + d) * imaginary
    return noisy


def disturbed(clean: Dataset, settings: dict, seed: int, factor: float = 1) -> Dataset:
    """Add a `factor` times the `noise` of the settings, and any real `offset` to output 2."""
    levels = {name: factor * level for name, level in settings["noise"].items()}
    noisy = add_noise(clean.data, seed, **levels) * clean.data.any(axis=2, keepdims=True)
    if "offset" in settings:
        noisy[1] += np.array(settings["offset"])[:, None]
    metadata = {"origin": "with simulated noise", **clean.metadata}
    return replace(clean, data=noisy if clean.is_frf else noisy.real, metadata=metadata)
