"""The Hankel TSVD as the paper has it: form the matrix, take its SVD, average antidiagonals."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..ranks.selectors import Selector
from ..ranks.spectrum import Selection, Spectrum
from .matrices import antidiagonal_lengths

Truncations = Iterator[tuple[int, np.ndarray, Selection]]


def truncate_dense(
    series: np.ndarray, rows: int, selector: Selector, symmetric: bool = False
) -> Truncations:
    """Yield the index, filtered series and selection of each of `series` (series, samples).

    H = U S Vᴴ (eq. 6) is cut to U_r K V_rᴴ (eq. 7), with the `kept` values K, which e15 has
    lowered. Then h[n] is the mean of the entries with i + j = n.
    """
    columns = series.shape[1] - rows + 1
    for index, signal in enumerate(series):
        hankel = sliding_window_view(signal, columns)
        left, values, right = np.linalg.svd(hankel, full_matrices=False, hermitian=symmetric)
        selection = selector.select(Spectrum(values, columns, hankel=True))
        matrix = (left[:, : selection.rank] * selection.kept) @ right[: selection.rank]
        sums = np.zeros_like(signal)
        for offset, row in enumerate(matrix):
            sums[offset : offset + columns] += row
        yield index, sums / antidiagonal_lengths(rows, columns), selection


def exact_spectrum(series: np.ndarray) -> Spectrum:
    """Compute all singular values of H for a real `series` (samples,) of odd length."""
    size = (len(series) + 1) // 2
    values = np.linalg.svd(sliding_window_view(series, size), compute_uv=False, hermitian=True)
    return Spectrum(values, size, hankel=True)
