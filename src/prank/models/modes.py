"""The lowest modes of a model, and the static flexibility of all that they leave out."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import eigh
from scipy.sparse.linalg import LinearOperator, SuperLU, eigsh, splu

SHIFT = 1e-6  # of a typical high eigenvalue: far above its rounding, and near the lowest modes
MASSLESS = 1e-12  # of the largest inverse eigenvalue; a mode below that has no mass
RESIDUAL = 1e-4  # of an eigenpair, over its own size; a failed solve leaves about 1


@dataclass(frozen=True)
class ModalBasis:
    """The eigenvalues ω² in `squares`, and the mass-normalised `shapes` (DoFs, modes)."""

    squares: np.ndarray
    shapes: np.ndarray
    momenta: np.ndarray  # the mass matrix times the shapes
    factors: SuperLU  # of K + shift · M, with a shift far below the modes that are left out

    def left_out(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Return the flexibility (rows, columns) of the higher modes and the DoFs with no mass."""
        found = []
        for column in columns:
            force = (
                -self.momenta @ self.shapes[column]
            )  # what the modes take is no load on the rest
            force[column] += 1
            motion = self.factors.solve(force)
            found.append(motion[rows] - self.shapes[rows] @ (motion @ self.momenta))
        return np.transpose(found)


def lowest_modes(
    stiffness: sparse.csc_array, mass: sparse.csc_array, count: int, most_shift: float = np.inf
) -> ModalBasis:
    """Solve M φ = μ (K + shift · M) φ for the largest μ, which holds for a singular M or K.

    There are fewer modes than `count` if the model has no more. The shift is at most `most_shift`.
    Raises a LinAlgError if the shifted stiffness is not positive, or the solve has failed.
    """
    shift = min(SHIFT * stiffness.trace() / mass.trace(), most_shift) or 1.0
    shifted = sparse.csc_array(stiffness + shift * mass)
    factors = splu(shifted, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
    if factors.U.diagonal().min() <= 0:
        raise np.linalg.LinAlgError("its stiffness is negative")
    if count < mass.shape[0] / 2 - 10:  # Lanczos needs room for twice as many
        inverse = LinearOperator(mass.shape, factors.solve, dtype=float)
        start = factors.solve(mass @ np.random.default_rng(0).normal(size=mass.shape[0]))
        inverses, shapes = eigsh(mass, count, shifted, Minv=inverse, which="LA", v0=start)
    else:
        inverses, shapes = eigh(mass.toarray(), shifted.toarray())
    order = np.argsort(-inverses)[: min(count, np.sum(inverses > MASSLESS * inverses.max()))]
    inverses, shapes = inverses[order], shapes[:, order]
    misfit = factors.solve(mass @ shapes) - inverses * shapes
    allowed = (RESIDUAL * inverses + 100 * MASSLESS * inverses[0]) * np.linalg.norm(shapes, axis=0)
    if not np.all(np.linalg.norm(misfit, axis=0) <= allowed):
        raise np.linalg.LinAlgError("its modes do not solve its equations")
    shapes /= np.sqrt(inverses)
    return ModalBasis(1 / inverses - shift, shapes, mass @ shapes, factors)
