"""Reduce a Hermitian matrix to tridiagonal form once, for all its values and only some vectors."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh_tridiagonal, get_lapack_funcs

# LAPACK works in blocks only if it is given room for them: so many columns, to reduce and to apply.
REDUCING_BLOCK, APPLYING_BLOCK = 16, 64
FEW_VECTORS = 32  # up to here, setting up the blocks takes longer than they save


@dataclass(frozen=True)
class Tridiagonal:
    """T = Qᴴ A Q, for A with its rows and columns reversed. Q is a product of reflectors."""

    diagonal: np.ndarray
    coupling: np.ndarray
    reflectors: np.ndarray
    factors: np.ndarray

    @classmethod
    def of(cls, matrix: np.ndarray) -> "Tridiagonal":
        """Reduce the upper triangle of `matrix` (size, size), which may be overwritten."""
        reduce = get_lapack_funcs("hetrd" if np.iscomplexobj(matrix) else "sytrd", (matrix,))
        # The upper triangle is an eighth quicker. Turned round, it has the lower one's layout.
        packed, diagonal, coupling, factors, _ = reduce(
            matrix, lower=0, lwork=REDUCING_BLOCK * len(matrix), overwrite_a=True
        )
        return cls(diagonal[::-1], coupling[::-1], packed[-2::-1, :0:-1], factors[::-1])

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
            columns = eigh_tridiagonal(self.diagonal, self.coupling)[1][:, -len(falling) :]
        return self.back(columns[:, ::-1])

    def back(self, columns: np.ndarray) -> np.ndarray:
        """Turn eigenvectors (size, count) of T into those of A."""
        vectors = columns.astype(self.factors.dtype, "F")
        reflect = get_lapack_funcs("unmqr" if np.iscomplexobj(vectors) else "ormqr", (vectors,))
        in_blocks = APPLYING_BLOCK * (len(vectors) + APPLYING_BLOCK + 1)
        work = in_blocks if vectors.shape[1] > FEW_VECTORS else FEW_VECTORS
        vectors[1:] = reflect("L", "N", self.reflectors, self.factors, vectors[1:], work)[0]
        return vectors[::-1]
