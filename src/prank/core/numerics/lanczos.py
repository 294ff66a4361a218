"""Lanczos iterations on several Hermitian operators at once, which can be continued.

Step k makes A q_k = β_(k−1) q_(k−1) + α_k q_k + β_k q_(k+1), with α the `diagonal` and β the
`coupling`. The eigenpairs of that tridiagonal matrix approach the largest ones of A. Each vector is
orthogonalised against all earlier ones, or converged values would come again as copies (Golub and
Van Loan, Matrix Computations, chapter 10).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import fft

from . import ROUNDING
from .ritz import Ritz
from .tridiagonal import eigenpairs

Operator = Callable[[np.ndarray], np.ndarray]  # multiplies each row by its own matrix
MANY_STEPS = 110  # from here the basis and the Ritz pairs cost more than the products with A
STRONG, HEAD_MARGIN = 8, 16  # times β; and the steps over which such an eigenvector fades away
EXHAUSTED = 0.1 * ROUNDING  # of the norm: a shorter vector is rounding, and has no direction


@dataclass
class Lanczos:
    """A Krylov `basis` (operators, steps + 1, size), with α and β as (operators, steps)."""

    basis: np.ndarray
    diagonal: np.ndarray
    coupling: np.ndarray

    @classmethod
    def start(cls, operators: int, size: int, dtype: np.dtype) -> "Lanczos":
        """Begin all bases (operators, 1, size) with one random vector."""
        basis = np.broadcast_to(_probe(size, 0).astype(dtype), (operators, 1, size))
        return cls(basis, np.empty((operators, 0)), np.empty((operators, 0)))

    @property
    def steps(self) -> int:
        return self.diagonal.shape[1]

    @property
    def norms(self) -> np.ndarray:
        """The norm of each operator (operators,), to within a small factor."""
        return np.hypot(self.diagonal, self.coupling).max(axis=1, initial=0)

    @property
    def remainders(self) -> np.ndarray:
        """The share of each norm (operators,) that is left without the resolved values."""
        return self.coupling.min(axis=1) / self.norms

    def subset(self, operators: np.ndarray) -> "Lanczos":
        """Keep the operators that an index or a mask (operators,) names."""
        return Lanczos(self.basis[operators], self.diagonal[operators], self.coupling[operators])

    def grow(self, apply: Operator, steps: int) -> None:
        """Go on to `steps` steps. `apply` multiplies each row of (operators, size)."""
        done, largest = self.steps, float(self.norms.max(initial=0))
        heads = self._heads() if self.basis.dtype == np.float32 and done >= MANY_STEPS else None
        basis = self.basis = _lengthened(self.basis, steps + 1)
        diagonal = self.diagonal = _lengthened(self.diagonal, steps)
        coupling = self.coupling = _lengthened(self.coupling, steps)
        for step in range(done, steps):
            vectors, known = apply(basis[:, step]), basis[:, : step + 1]
            # The last two vectors take the large terms; the full pass then removes rounding.
            diagonal[:, step] = along = _orthogonalise(vectors, known[:, -2:])[:, -1].real
            if heads is None or step % 2:
                _orthogonalise(vectors, known)
            else:
                for vector, own, head in zip(vectors, known, heads, strict=True):
                    # Unlike `matvec`, `dot` lets other threads run while its result is short.
                    vector -= own[:head].dot(vector).dot(own[:head])
            coupling[:, step] = lengths = np.sqrt(np.vecdot(vectors, vectors).real)
            # Plain floats tell sooner than arrays that no operator is anywhere near its end.
            sizes = lengths.tolist()
            largest = max(largest, *sizes, *map(abs, along.tolist()))
            if min(sizes) <= 2 * EXHAUSTED * largest:
                norms = np.hypot(diagonal[:, : step + 1], coupling[:, : step + 1]).max(axis=1)
                for row in np.flatnonzero(lengths <= EXHAUSTED * norms):
                    vectors[row], lengths[row] = _new_direction(known[row]), 1
                    coupling[row, step] = 0
            np.multiply(vectors, np.reciprocal(lengths)[:, None], out=basis[:, step + 1])

    def _heads(self) -> list[int]:
        """Count the first vectors of each basis, which hold its strong eigenvectors.

        A step multiplies the rounding along an eigenvector by its eigenvalue over β. Along the
        weak ones it stays small, so there it is enough to remove it in every second step.
        """
        sizes = np.hypot(self.diagonal, self.coupling)
        limits = STRONG * np.median(self.coupling[:, -HEAD_MARGIN:], axis=1)
        strong = sizes > limits[:, None]
        return ((strong * np.arange(self.steps)).max(axis=1) + HEAD_MARGIN).tolist()

    def ritz(self, operator: int) -> Ritz:
        """Solve one operator's tridiagonal matrix (steps, steps) for its Ritz pairs."""
        diagonal, coupling = self.diagonal[operator], self.coupling[operator]
        if self.steps >= MANY_STEPS:
            diagonal = diagonal.astype(self.basis.real.dtype)
        values, vectors = eigenpairs(diagonal, coupling[:-1])
        values = values.astype(float)
        order = np.argsort(-np.abs(values))
        return Ritz(values[order], vectors.T[order], np.abs(coupling[-1] * vectors[-1, order]))

    def vectors(self, operator: int, coordinates: np.ndarray) -> np.ndarray:
        """Expand `coordinates` (count, steps) in one operator's basis, to (count, size)."""
        return coordinates.astype(self.basis.real.dtype) @ self.basis[operator, :-1]


def _orthogonalise(vectors: np.ndarray, basis: np.ndarray) -> np.ndarray:
    """Take `basis` (…, count, size) out of `vectors` (…, size), and return the overlaps."""
    if vectors.dtype.kind == "c":  # `vecmat` has no quick way for complex numbers
        overlaps = np.matvec(basis, vectors.conj()).conj()
        vectors -= (overlaps[..., None, :] @ basis)[..., 0, :]
    else:
        overlaps = np.matvec(basis, vectors)
        vectors -= np.vecmat(overlaps, basis)
    return overlaps


def _new_direction(basis: np.ndarray) -> np.ndarray:
    """Find a unit vector outside an exhausted `basis` (steps, size), since values may repeat."""
    steps, size = basis.shape
    if steps == size:
        return np.zeros(size)
    vector = _probe(size, steps).astype(basis.dtype)
    for _ in range(2):
        _orthogonalise(vector, basis)
    return vector / np.linalg.norm(vector)


@lru_cache(maxsize=2)
def _probe(size: int, seed: int) -> np.ndarray:
    """Draw a unit vector (size,) with a flat spectrum, so that it misses no mode by chance."""
    phases = np.random.default_rng(seed).uniform(0, 2 * np.pi, size // 2 + 1)
    vector = fft.irfft(np.exp(1j * phases), size)
    return vector / np.linalg.norm(vector)


def _lengthened(array: np.ndarray, length: int) -> np.ndarray:
    """Copy `array` (operators, steps, …) into one with room for `length` steps."""
    longer = np.empty((len(array), length, *array.shape[2:]), array.dtype)
    longer[:, : array.shape[1]] = array
    return longer
