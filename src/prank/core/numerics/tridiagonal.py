"""Reduce a Hermitian matrix to tridiagonal form once, for all its values and only some vectors."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import get_lapack_funcs

from .lapack import lapack
from .parallel import blocks

# LAPACK works in blocks only if it is given room for them: so many columns, to reduce and to apply.
REDUCING_BLOCK, APPLYING_BLOCK = 16, 64
NEGLIGIBLE = 10  # roundings; an entry of an eigenvector is not known more closely
LONGER = 1.3  # the strongest k eigenvectors of T mostly end within so many times k rows
FEW_VECTORS = 32  # up to here, setting up the blocks takes longer than they save


def eigenpairs(diagonal: np.ndarray, coupling: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the rising eigenvalues and the vectors (size, size) of a real tridiagonal matrix."""
    size, values, real = len(diagonal), diagonal.copy(), diagonal.dtype
    vectors, numbers, indices = np.empty((size, size), real, "F"), (size + 2) ** 2, 5 * size + 3
    room = np.empty(numbers, real), numbers, np.empty(indices, np.int64), indices
    lapack("stedc", real, b"I", size, values, coupling.astype(real), vectors, size, *room)
    return values, vectors


@dataclass(frozen=True)
class Tridiagonal:
    """T = Qᴴ A Q, for A with its rows and columns reversed.

    Q is a product of reflectors, which `packed` and `factors` hold as LAPACK leaves them.
    """

    diagonal: np.ndarray
    coupling: np.ndarray
    packed: np.ndarray
    factors: np.ndarray

    @classmethod
    def of(cls, matrix: np.ndarray) -> "Tridiagonal":
        """Reduce the upper triangle of `matrix` (size, size), which may be overwritten."""
        packed, size = np.require(matrix, requirements=["F", "W"]), len(matrix)
        diagonal, coupling = np.empty((2, size), packed.real.dtype)
        factors, room = np.empty(size, packed.dtype), np.empty(REDUCING_BLOCK * size, packed.dtype)
        name = "hetrd" if np.iscomplexobj(packed) else "sytrd"
        # The upper triangle is an eighth quicker than the lower.
        found = diagonal, coupling, factors
        lapack(name, packed.dtype, b"U", size, packed, size, *found, room, len(room))
        return cls(diagonal[::-1], coupling[: size - 1][::-1], packed, factors)

    def eigenvalues(self) -> np.ndarray:
        """Return all eigenvalues (size,), rising."""
        values = self.diagonal.copy()
        lapack("sterf", values.dtype, len(values), values, self.coupling.copy())
        return values

    def strongest(self, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Find the eigenvalues of these largest `sizes` (count,), and A's vectors (size, count).

        T is what Lanczos would give, so a strong vector ends early, and a leading part of T has it.
        """
        size, count, rows = len(self.diagonal), len(sizes), len(sizes)
        rounding = NEGLIGIBLE * np.finfo(self.diagonal.dtype).eps
        while True:
            rows = min(int(LONGER * rows) + APPLYING_BLOCK, size)
            values, vectors = eigenpairs(self.diagonal[:rows], self.coupling[: rows - 1])
            order = np.argsort(-np.abs(values))[:count]
            are_all = np.abs(np.abs(values[order]) - sizes).max() < NEGLIGIBLE * rounding * sizes[0]
            if rows == size or (are_all and np.abs(vectors[-1, order]).max() < rounding):
                columns = np.zeros((size, count), vectors.dtype, "F")
                columns[:rows] = vectors[:, order]
                return values[order], self.back(columns)

    def vectors_of(self, falling: np.ndarray) -> np.ndarray:
        """Find the eigenvectors (size, count) of A for known eigenvalues, by inverse iteration."""
        size, unit = len(self.diagonal), falling[0]  # LAPACK's test of convergence needs this scale
        if size == 1:
            return np.ones((1, 1), self.factors.dtype)
        iterate = get_lapack_funcs("stein", (self.diagonal,))
        one_block = np.ones(size, np.int32), np.full(size, size, np.int32)
        scaled = (each / unit for each in (self.diagonal, self.coupling, falling[::-1]))
        columns, failed = iterate(*scaled, *one_block)
        if failed:
            columns = eigenpairs(self.diagonal, self.coupling)[1][:, -len(falling) :]
        return self.back(columns[:, ::-1])

    def back(self, columns: np.ndarray) -> np.ndarray:
        """Turn eigenvectors (size, count) of T into those of A. The strongest should come first.

        Those end early. The reflectors beyond their end would meet only rounding, and are skipped.
        """
        (size, count), kind = columns.shape, self.packed.dtype
        vectors = columns[::-1].astype(kind, "F")
        room, width = np.empty(APPLYING_BLOCK * count, kind), APPLYING_BLOCK
        if count <= FEW_VECTORS:
            name, ours = "unmtr" if kind.kind == "c" else "ormtr", (self.packed, size, self.factors)
            lapack(name, kind, b"L", b"U", b"N", size, count, *ours, vectors, size, room, count)
            return vectors
        matters = np.abs(vectors) > NEGLIGIBLE * np.finfo(kind).eps
        starts = np.minimum.accumulate(matters.argmax(axis=0))
        joined = np.empty((width, width), kind)
        for block in blocks(size - 1, width):
            rows, many = block.stop, block.stop - block.start
            if reached := int(np.count_nonzero(starts < rows)):
                reflectors, part = (self.packed[:, block.start + 1 :], size), vectors[:, -reached:]
                factors, sizes = self.factors[block], (rows, reached, many)
                lapack("larft", kind, b"B", b"C", rows, many, *reflectors, factors, joined, width)
                matrices = *reflectors, joined, width, part, size, room, reached
                lapack("larfb", kind, b"L", b"N", b"B", b"C", *sizes, *matrices)
        return vectors
