"""What a Krylov solver knows of a spectrum before it has converged."""

from dataclasses import dataclass

import numpy as np

from . import ROUNDING


@dataclass(frozen=True)
class Ritz:
    """Approximate eigenpairs of a Hermitian operator, by falling magnitude.

    `values` and `residuals` are (count,). `coordinates` (count, count) has a row for each vector.
    """

    values: np.ndarray
    coordinates: np.ndarray
    residuals: np.ndarray
    probes: int = 1  # the random vectors that the basis starts with

    @property
    def weights(self) -> np.ndarray:
        """How many eigenvalues each value stands for (count,), in proportion (Gauss quadrature)."""
        return (np.abs(self.coordinates[:, : self.probes]) ** 2).sum(axis=1)

    def resolved(self, tolerance: float) -> int:
        """Count the leading values whose residual is below this share of themselves."""
        sizes = np.abs(self.values)
        converged = self.residuals <= np.maximum(tolerance * sizes, ROUNDING * sizes[0])
        return len(sizes) if converged.all() else int(converged.argmin())

    def singular_values(self, squared: bool) -> np.ndarray:
        """Return the singular values (count,) of A. If `squared`, the operator is A Aᴴ."""
        sizes = np.abs(self.values)
        return np.where(sizes > ROUNDING * sizes[0], sizes, 0) ** (0.5 if squared else 1)
