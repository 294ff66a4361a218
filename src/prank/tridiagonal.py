"""Reduce a Hermitian matrix to tridiagonal form once, for all its values and only some vectors."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import get_lapack_funcs


@dataclass(frozen=True)
class Tridiagonal:
    """T = Qᴴ A Q, for A with its rows and columns reversed. Q is a product of reflectors."""

    diagonal: np.ndarray
    coupling: np.ndarray
    reflectors: np.ndarray
    factors: np.ndarray

    @classmethod
    def of(cls, matrix: np.ndarray) -> "Tridiagonal":
        reduce = get_lapack_funcs("hetrd" if np.iscomplexobj(matrix) else "sytrd", (matrix,))
        # The upper triangle is an eighth quicker. Turned round, it has the lower one's layout.
        packed, diagonal, coupling, factors, _ = reduce(matrix, lower=0, lwork=16 * len(matrix))
        return cls(diagonal[::-1], coupling[::-1], packed[-2::-1, :0:-1], factors[::-1])

    def back(self, columns: np.ndarray) -> np.ndarray:
        """Eigenvectors of A from those of T."""
        vectors = columns.astype(self.factors.dtype, "F")
        reflect = get_lapack_funcs("unmqr" if np.iscomplexobj(vectors) else "ormqr", (vectors,))
        work = 64 * (len(vectors) + 65)
        vectors[1:] = reflect("L", "N", self.reflectors, self.factors, vectors[1:], work)[0]
        return vectors[::-1]
