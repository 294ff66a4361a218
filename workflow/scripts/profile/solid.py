"""The modes of a free-free box of linear elastic material, from quadratic hexahedra."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import skfem
from scipy import sparse
from skfem.models.elasticity import lame_parameters

from prank import InputError
from prank.models import lowest_modes


@dataclass(frozen=True)
class Solid:
    """The unknowns are all x displacements, then all y, then all z."""

    basis: skfem.Basis
    stiffness: sparse.csc_array
    mass: sparse.csc_array

    @classmethod
    def box(
        cls,
        size: Sequence[float],
        elements: Sequence[int],
        young: float,
        poisson: float,
        density: float,
    ) -> "Solid":
        axes = (np.linspace(0, length, n + 1) for length, n in zip(size, elements, strict=True))
        basis = skfem.Basis(skfem.MeshHex.init_tensor(*axes), skfem.ElementHex2(), intorder=4)
        # Nine scalar forms ∫ ∂ᵢv ∂ⱼu assemble much faster than one vector form.
        slopes = [[_slopes(i, j).assemble(basis) for j in range(3)] for i in range(3)]
        laplace = sum(slopes[i][i] for i in range(3))
        lame, shear = lame_parameters(young, poisson)
        stiffness = [
            [lame * slopes[i][j] + shear * (slopes[j][i] + (i == j) * laplace) for j in range(3)]
            for i in range(3)
        ]
        mass = density * skfem.BilinearForm(lambda u, v, _: u * v).assemble(basis)
        return cls(
            basis, sparse.block_array(stiffness).tocsc(), sparse.block_diag([mass] * 3).tocsc()
        )

    def modes(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Natural frequencies in rad/s, and mass-normalised shapes (3, nodes, modes)."""
        if count >= self.mass.shape[0]:
            raise InputError(f"The mesh has too few unknowns for {count} modes. Add elements.")
        found = lowest_modes(self.stiffness, self.mass, count)
        return np.sqrt(np.abs(found.squares)), found.shapes.reshape(3, -1, count)

    def at(self, points: np.ndarray, shapes: np.ndarray) -> np.ndarray:
        """The shapes at (points, 3) positions, as (points, 3, modes)."""
        size = self.basis.mesh.p.max(axis=1)
        if (outside := ((points < 0) | (points > size * (1 + 1e-9))).any(axis=1)).any():
            raise InputError(f"The point {points[outside][0]} is outside the bar of size {size}.")
        probes = self.basis.probes(np.clip(points, 1e-9 * size, (1 - 1e-9) * size).T)
        return np.stack([probes @ component for component in shapes], axis=1)


def _slopes(i: int, j: int) -> skfem.BilinearForm:
    return skfem.BilinearForm(lambda u, v, _: v.grad[i] * u.grad[j])
