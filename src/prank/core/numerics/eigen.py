"""All eigenvalues of a Gram matrix, and then only as many vectors as are asked for."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg.blas import dsymm, dsyrk

from .tridiagonal import Tridiagonal

PROBES, MOST_PASSES = 16, 6  # to find the strong pairs; more would cost what single precision saves
CONVERGED = 1e-6  # a residual, over the least strong value; the vector is then as close as that


@dataclass(frozen=True)
class Eigen:
    """The falling eigenvalues `values` (size,) of a Hermitian matrix.

    The first have the vectors `strong` (size, count), and the others those of `rest`.
    """

    values: np.ndarray
    strong: np.ndarray
    rest: Tridiagonal
    unit: float = 1  # of `rest`

    @classmethod
    def of(cls, gram: np.ndarray) -> "Eigen":
        """Reduce the upper triangle of `gram` (size, size), which may be overwritten."""
        rest = Tridiagonal.of(gram)
        return cls(rest.eigenvalues()[::-1], np.empty((len(gram), 0), gram.dtype), rest)

    @classmethod
    def rough(cls, gram: np.ndarray, limit: float) -> "Eigen":
        """Reduce a real `gram` (size, size), with the values below `limit` in single precision.

        Their errors are then about 1e-7 of that limit. The values above it are taken out first.
        If they are too many for that, all stays in double precision.
        """
        if (pairs := _pairs_above(gram, limit)) is None:
            return cls.of(gram)
        (values, vectors), unit = pairs, gram.trace()
        rest = dsyrk(-1 / unit, vectors * np.sqrt(values), 1, gram / unit, overwrite_c=True)
        weak = cls.of(rest.astype(np.float32))
        left = unit * weak.values[: len(gram) - len(values)].astype(float)
        return cls(np.concatenate([values, left]), vectors, weak.rest, unit)

    def vectors(self, count: int) -> np.ndarray:
        """Return the leading eigenvectors as orthonormal columns (size, count)."""
        known = self.strong.shape[1]
        if count <= known:
            return self.strong[:, :count]
        weak = self.rest.vectors_of(self.values[known:count] / self.unit)
        # What rounding has left of a strong vector in a weak one would weigh much.
        return np.linalg.qr(np.hstack([self.strong, weak]))[0] if weak.dtype == np.float32 else weak


def _pairs_above(gram: np.ndarray, limit: float) -> tuple[np.ndarray, np.ndarray] | None:
    """Find the eigenvalues above `limit` and their vectors (size, count) by subspace iteration."""
    images = dsymm(1, gram, np.random.default_rng(0).normal(size=(len(gram), PROBES)))
    for _ in range(MOST_PASSES):
        basis = np.linalg.qr(images)[0]
        images = dsymm(1, gram, basis)
        values, turns = np.linalg.eigh(basis.T @ images)
        if values[0] > limit:
            break
        values, turns = values[values > limit][::-1], turns[:, values > limit][:, ::-1]
        vectors = basis @ turns
        if (np.linalg.norm(images @ turns - vectors * values, axis=0) < CONVERGED * limit).all():
            return values, vectors
    return None
