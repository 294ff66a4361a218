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
    """The flattened dataset A of eq. 3, transposed to (live responses, width).

    A dead response is left out, as it would pass for proof that there is no noise. By Parseval,
    the IRFs have the SVD of the real and imaginary parts side by side (apart from the first line's
    weight). So in the time domain, FRFs give a real A whose width is twice their lines.
    """

    responses: Responses
    in_time: bool
    threads: int

    @property
    def dtype(self) -> np.dtype:
        return np.dtype(float) if self.in_time else self.responses.dtype

    @cached_property
    def norms(self) -> np.ndarray:
        """The root of each response's energy, as (responses,)."""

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
        """Which of the (responses,) are not all zero."""
        return self.norms > 0

    @cached_property
    def scale(self) -> float:
        """The divisor of all blocks: 1, unless their squares would overflow or vanish."""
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
        """Read the part of A (live rows, width) that these responses and lines make."""
        part = self.responses[rows, lines].view(self.dtype)
        part = part if self.live[rows].all() else part[self.live[rows]]
        return part if self.scale == 1 else part / self.scale

    def gram(self) -> np.ndarray:
        """Return A Aᴴ or Aᴴ A, whichever is smaller, as (short side, short side)."""
        if not self.is_wide:
            return _total(self._by_rows(lambda part, _: part.conj().T @ part))

        def square(lines: slice) -> np.ndarray:
            part = self.block(lines=lines)
            return part @ part.conj().T

        return _total(spread(square, self._line_blocks, self.threads, "PRF"))

    def rough_gram(self) -> tuple[np.ndarray, float]:
        """Return A Aᵀ (rows, rows) of a real, wide A in half the time, and the energy it rounded.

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
        """Multiply each row of `vectors` (count, short side) by the Gram matrix of that side."""
        if self.is_wide:
            return self.times(self.project(vectors.T).conj().T).T
        return _total(self._by_rows(lambda part, _: (part @ vectors.T).conj().T @ part)).conj()

    def times(self, columns: np.ndarray) -> np.ndarray:
        """Return A X (live responses, count) for the `columns` X (width, count)."""
        return np.vstack(list(self._by_rows(lambda part, _: part @ columns)))

    def project(self, shapes: np.ndarray) -> np.ndarray:
        """Return Uᴴ A (count, width) for the `shapes` U (live responses, count)."""
        return _total(self._by_rows(lambda part, rows: shapes[rows].conj().T @ part))

    def _by_rows(self, work: Callable[[np.ndarray, slice], np.ndarray]) -> Iterator[Any]:
        """Call `work` with each block (rows, width), and its place among the live rows."""
        before = np.r_[0, self.live.cumsum()]

        def on_block(rows: slice) -> np.ndarray:
            return work(self.block(rows), slice(before[rows.start], before[rows.stop]))

        return spread(on_block, row_blocks(self.responses), self.threads, "PRF")


def _total(parts: Iterator[np.ndarray]) -> np.ndarray:
    """Add up `parts` of one shape, in the first of them."""
    return reduce(operator.iadd, parts)
