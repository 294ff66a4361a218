"""Reduce a Hermitian matrix to tridiagonal form once, for all its values and only some vectors."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import get_lapack_funcs

# LAPACK works in blocks only if it is given room for them: so many columns, to reduce and to apply.
REDUCING_BLOCK, APPLYING_BLOCK = 16, 64


@dataclass(frozen=True)
class Tridiagonal:
    """T = Qᴴ A Q, for A with its rows and columns reversed. Q is a product of reflectors."""

    diagonal: np.ndarray
    coupling: np.ndarray
    reflectors: np.ndarray
    factors: np.ndarray

    @classmethod
    def of(cls, matrix: np.ndarray) -> "Tridiagonal":
        """The `matrix` may be overwritten."""
        reduce = get_lapack_funcs("hetrd" if np.iscomplexobj(matrix) else "sytrd", (matrix,))
        # The upper triangle is an eighth quicker. Turned round, it has the lower one's layout.
        packed, diagonal, coupling, factors, _ = reduce(
            matrix, lower=0, lwork=REDUCING_BLOCK * len(matrix), overwrite_a=True
        )
        return cls(diagonal[::-1], coupling[::-1], packed[-2::-1, :0:-1], factors[::-1])

    def back(self, columns: np.ndarray) -> np.ndarray:
        """Eigenvectors of A from those of T."""
        vectors = columns.astype(self.factors.dtype, "F")
        reflect = get_lapack_funcs("unmqr" if np.iscomplexobj(vectors) else "ormqr", (vectors,))
        work = APPLYING_BLOCK * (len(vectors) + APPLYING_BLOCK + 1)
        vectors[1:] = reflect("L", "N", self.reflectors, self.factors, vectors[1:], work)[0]
        return vectors[::-1]
