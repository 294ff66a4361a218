"""LM-FBS: Y − Y Bᵀ (B Y Bᵀ)⁺ B Y on each line. All FRFs are (DoFs, DoFs, lines)."""

import numpy as np


def couple(first: np.ndarray, second: np.ndarray, joint: slice) -> np.ndarray:
    """Return the assembly's FRFs at the first part's DoFs. Both parts have the DoFs `joint`."""
    a, b = np.moveaxis(first, 2, 0), np.moveaxis(second, 2, 0)
    gap = np.linalg.pinv(a[:, joint, joint] + b[:, joint, joint])
    return np.moveaxis(a - a[:, :, joint] @ gap @ a[:, joint], 0, 2)


def decouple(assembly: np.ndarray, first: np.ndarray, joint: slice, extended: bool) -> np.ndarray:
    """The second part's FRFs at the joint. An `extended` interface has all DoFs of the first.

    The gap still has the rank of the joint, so its further singular values are noise.
    """
    whole, a = np.moveaxis(assembly, 2, 0), np.moveaxis(first, 2, 0)
    used = slice(None) if extended else joint
    left, values, right = np.linalg.svd((whole - a)[:, used, used])
    kept = values[:, joint, None]
    inverses = np.divide(1, kept, out=np.zeros_like(kept), where=kept > 0)
    gap = right[:, joint].conj().mT @ (inverses * left[:, :, joint].conj().mT)
    return np.moveaxis(
        whole[:, joint, joint] - whole[:, joint, used] @ gap @ whole[:, used, joint], 0, 2
    )
