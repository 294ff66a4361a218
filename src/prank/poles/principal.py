"""Reduce many responses to a few combinations that hold their resonances."""

import numpy as np

PASSES = 2  # of subspace iteration; the strongest combinations need not be exact, only nearly whole


def strongest(rows: np.ndarray, count: int) -> np.ndarray:
    """Return about the `count` strongest principal combinations of `rows` (responses, lines).

    The result is (count, lines), strongest first, or `rows` itself if it has no more than that.
    The work grows in proportion to the responses and to the lines.
    """
    if len(rows) <= count:
        return rows
    starts = np.linspace(0, rows.shape[1], min(2 * count, rows.shape[1]), endpoint=False)
    basis = np.linalg.qr(np.add.reduceat(rows, starts.astype(int), axis=1))[0]
    for _ in range(PASSES if basis.shape[1] < min(rows.shape) else 0):
        basis = np.linalg.qr(rows @ (basis.conj().T @ rows).conj().T)[0]
    reduced = basis.conj().T @ rows
    vectors = np.linalg.eigh(reduced @ reduced.conj().T)[1]
    return vectors[:, ::-1][:, :count].conj().T @ reduced
