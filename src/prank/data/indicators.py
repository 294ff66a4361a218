"""Measures for judging a dataset."""

import numpy as np
from numpy.typing import ArrayLike

from ..core import as_numbers, blocks
from ..errors import InputError
from .arrays import CACHED_ENTRIES, lines_last, power
from .dataset import Dataset


def consistency(reference: ArrayLike, other: ArrayLike) -> float:
    """The paper's indicator: the mean of |a + b|² / (2 (|a|² + |b|²)), with 0/0 taken as 1.

    It is 1 for equal arrays, 0.5 for unrelated ones and 0 for opposite ones.

    Examples
    --------
    >>> prank.consistency(frfs, -frfs)
    0.0
    """
    a, b = as_numbers(reference, "The reference"), as_numbers(other)
    if a.shape != b.shape:
        raise InputError(f"Consistency needs equal shapes, not {a.shape} and {b.shape}.")
    return max(1 - float(inconsistencies(a, b).mean()), 0.0)


def inconsistencies(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Return 1 − consistency for each response of two arrays (…, lines), as (responses,)."""
    rows = [each.reshape(-1, each.shape[-1] if each.ndim else 1) for each in (first, second)]
    errors, tiny = np.empty(len(rows[0])), np.finfo(float).tiny
    for block in blocks(len(errors), CACHED_ENTRIES // (4 * rows[0].shape[1])):
        pair = np.array([each[block] for each in rows], np.result_type(*rows, float))
        pair *= 1 / (np.abs(pair).max(axis=0) + tiny)  # so that no square overflows or vanishes
        sizes = 2 * power(pair).sum(axis=0) + tiny
        errors[block] = np.mean(power(pair[0] - pair[1]) / sizes, axis=1)
    return errors


def cmif(frfs: ArrayLike, axis: int = -1) -> np.ndarray:
    """The complex mode indicator function: the singular values of each line's FRF matrix.

    Returns an array of shape (min(outputs, inputs), lines), largest first.

    Examples
    --------
    >>> prank.cmif(frfs).shape
    (5, 301)
    """
    matrices = np.moveaxis(lines_last(as_numbers(frfs), axis), -1, 0)
    return np.linalg.svd(matrices, compute_uv=False).T


def coherence_of(dataset: Dataset | None) -> np.ndarray | None:
    """Return the coherence (responses, lines) of each FRF, or None if the `dataset` has none.

    One that all inputs share is that of several forces together, and tells nothing of one FRF.
    """
    if dataset is None or dataset.coherence is None or not dataset.is_frf:
        return None
    coherence = np.broadcast_to(dataset.coherence, dataset.data.shape)
    if coherence.shape[1] > 1 and np.array_equal(coherence[:, 0], coherence[:, 1], equal_nan=True):
        return None
    return coherence.reshape(-1, coherence.shape[2])
