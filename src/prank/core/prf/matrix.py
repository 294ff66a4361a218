"""The matrix of the PRF stage, used a block at a time so that it may lie on disk."""

import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np
from scipy.linalg.blas import dnrm2, dsyrk

from ..arrays import Responses, row_blocks
from ..numerics.parallel import blocks, spread

GRAM_LINES = 1024  # a fixed cut of the sum, so that the result is the same on any number of cores
STRONG = 20  # one column in so many; on lightly damped FRFs they hold most of the energy
SAFE_SIZE = 1e60  # fourth powers of numbers up to this, or down to its inverse, fit a double


@dataclass(frozen=True)
class FlatMatrix:
    """A row per live response. A dead one would pass for proof that there is no noise.

    By Parseval, the IRFs have the SVD of the real and imaginary parts side by side (apart from
    the first line's weight), so that is all that the time domain takes.
    """

    responses: Responses
    in_time: bool
    threads: int

    @property
    def dtype(self) -> np.dtype:
        return np.dtype(float) if self.in_time else self.responses.dtype

    @cached_property
    def norms(self) -> np.ndarray:
        """The root of each response's energy."""

        def of_block(part: np.ndarray) -> np.ndarray:
            with np.errstate(over="ignore"):
                norms = np.sqrt(np.vecdot(part, part))
            for row in np.flatnonzero((norms < 1 / SAFE_SIZE) | (norms > SAFE_SIZE)):
                norms[row] = dnrm2(part[row])  # slower, but its squares neither overflow nor vanish
            return norms

        parts = (self.responses[rows].view(float) for rows in row_blocks(self.responses))
        return np.concatenate(list(map(of_block, parts)))

    @cached_property
    def live(self) -> np.ndarray:
        return self.norms > 0

    @cached_property
    def scale(self) -> float:
        """What the blocks are divided by: 1, unless their squares would overflow or vanish."""
        size = self.norms.max()
        return 1 if size == 0 or 1 / SAFE_SIZE < size < SAFE_SIZE else float(size)

    @cached_property
    def shape(self) -> tuple[int, int]:
        width = self.responses.shape[1] * self.responses.dtype.itemsize // self.dtype.itemsize
        return int(self.live.sum()), width

    @property
    def is_wide(self) -> bool:
        return self.shape[0] <= self.shape[1]

    def block(self, rows: slice = slice(None), lines: slice = slice(None)) -> np.ndarray:
        part = self.responses[rows, lines].view(self.dtype)
        part = part if self.live[rows].all() else part[self.live[rows]]
        return part if self.scale == 1 else part / self.scale

    def gram(self) -> np.ndarray:
        """A Aᴴ or Aᴴ A, whichever is smaller."""
        if not self.is_wide:
            return _total(self._by_rows(lambda part, _: part.conj().T @ part))

        def square(lines: slice) -> np.ndarray:
            part = self.block(lines=lines)
            return part @ part.conj().T

        return _total(spread(square, self._line_blocks, self.threads, "PRF"))

    def rough_gram(self) -> tuple[np.ndarray, float]:
        """A Aᵀ for a real, wide A in half the time, and the energy that was rounded for it.

        Resonances put most energy into a few columns. Only those stay in double precision.
        Only the upper triangle is valid.
        """
        size = self.norms.max() / self.scale

        def square(lines: slice) -> tuple[np.ndarray, np.ndarray]:
            part = self.block(lines=lines)
            rest = np.multiply(part, 1 / size, out=np.empty(part.shape, np.float32))
            count = part.shape[1] // STRONG
            strong = np.argpartition(-np.einsum("ij,ij->j", rest, rest), count)[:count]
            rest[:, strong] = 0
            return part[:, strong], rest @ rest.T

        gram, rounded = np.zeros((self.shape[0],) * 2, order="F"), 0.0
        for exact, rough in spread(square, self._line_blocks, self.threads, "PRF"):
            gram = dsyrk(size**-2, exact, 1, gram, overwrite_c=True)
            gram += rough.T
            rounded += float(rough.trace())
        gram *= size**2
        return gram, size**2 * rounded

    @property
    def _line_blocks(self) -> list[slice]:
        return blocks(self.responses.shape[1], GRAM_LINES)

    def gram_times(self, vectors: np.ndarray) -> np.ndarray:
        """The Gram matrix of the short side times each row of `vectors`."""
        if self.is_wide:
            return self.times(self.project(vectors.T).conj().T).T
        return _total(self._by_rows(lambda part, _: (part @ vectors.T).conj().T @ part)).conj()

    def times(self, columns: np.ndarray) -> np.ndarray:
        """A X for X of (width, k)."""
        return np.vstack(list(self._by_rows(lambda part, _: part @ columns)))

    def project(self, shapes: np.ndarray) -> np.ndarray:
        """Uᴴ A for U of (live responses, k)."""
        return _total(self._by_rows(lambda part, rows: shapes[rows].conj().T @ part))

    def _by_rows(self, work: Callable[[np.ndarray, slice], np.ndarray]) -> Iterator[Any]:
        """`work` gets each block of rows, and its place among the live ones."""
        before = np.r_[0, self.live.cumsum()]

        def on_block(rows: slice) -> np.ndarray:
            return work(self.block(rows), slice(before[rows.start], before[rows.stop]))

        return spread(on_block, row_blocks(self.responses), self.threads, "PRF")


def _total(parts: Iterator[np.ndarray]) -> np.ndarray:
    return reduce(operator.iadd, parts)
