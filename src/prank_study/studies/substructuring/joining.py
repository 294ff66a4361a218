"""LM-FBS: Y − Y Bᵀ (B Y Bᵀ)⁺ B Y on each line. All FRFs are (DoFs, DoFs, lines)."""

import numpy as np

from .parts import JOINT


def couple(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The assembly's FRFs at the first part's DoFs."""
    a, b = np.moveaxis(first, 2, 0), np.moveaxis(second, 2, 0)
    gap = np.linalg.pinv(a[:, JOINT, JOINT] + b[:, JOINT, JOINT])
    return np.moveaxis(a - a[:, :, JOINT] @ gap @ a[:, JOINT], 0, 2)


def decouple(assembly: np.ndarray, first: np.ndarray, extended: bool) -> np.ndarray:
    """The second part's FRFs at the joint. An `extended` interface has all DoFs of the first.

    The gap still has the rank of the joint, so its further singular values are noise.
    """
    whole, a = np.moveaxis(assembly, 2, 0), np.moveaxis(first, 2, 0)
    used = slice(None) if extended else JOINT
    left, values, right = np.linalg.svd((whole - a)[:, used, used])
    kept = values[:, JOINT, None]
    inverses = np.divide(1, kept, out=np.zeros_like(kept), where=kept > 0)
    gap = right[:, JOINT].conj().mT @ (inverses * left[:, :, JOINT].conj().mT)
    return np.moveaxis(
        whole[:, JOINT, JOINT] - whole[:, JOINT, used] @ gap @ whole[:, used, JOINT], 0, 2
    )
