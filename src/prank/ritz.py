"""What a Krylov solver knows of a spectrum before it has converged."""

from dataclasses import dataclass

import numpy as np

from .spectrum import ROUNDING, Selection

NARROW_GAP = 0.6  # in noise levels: modes this close on average stay at e15's error ceiling


@dataclass(frozen=True)
class Ritz:
    """Approximate eigenpairs of a Hermitian operator, by falling magnitude."""

    values: np.ndarray
    coordinates: np.ndarray  # a row per vector, in the Krylov basis
    residuals: np.ndarray
    probes: int = 1  # the random vectors that the basis starts with

    @property
    def weights(self) -> np.ndarray:
        """In proportion to how many eigenvalues each value stands for (Gauss quadrature)."""
        return (np.abs(self.coordinates[:, : self.probes]) ** 2).sum(axis=1)

    def resolved(self, tolerance: float) -> int:
        """How many leading values have a residual below this share of themselves."""
        sizes = np.abs(self.values)
        converged = self.residuals <= np.maximum(tolerance * sizes, ROUNDING * sizes[0])
        return len(sizes) if converged.all() else int(converged.argmin())

    def singular_values(self, squared: bool) -> np.ndarray:
        """`squared` says that the operator is A Aᴴ, and not A itself."""
        sizes = np.abs(self.values)
        return np.where(sizes > ROUNDING * sizes[0], sizes, 0) ** (0.5 if squared else 1)

    def rebuilds_exactly(self, selection: Selection) -> bool:
        """Whether the kept vectors give the dense solver's result."""
        rank, sizes = selection.rank, np.abs(self.values)
        if rank == 0 or len(sizes) <= rank:
            return len(sizes) > rank and selection.resolved > rank
        may_overtake = (sizes + self.residuals)[rank : rank + 2].max() - sizes[rank - 1]
        # A kept vector is off by its residual over its distance from the dropped values.
        gaps = np.maximum(sizes[:rank] - sizes[rank], 1e-7 * sizes[:rank])
        error = (self.residuals[:rank] / gaps * selection.kept).max()
        return bool(may_overtake <= ROUNDING * sizes[0] and error <= 1e-8 * selection.kept[0])


def estimate_bulk(nodes: np.ndarray, weights: np.ndarray, count: int, square: bool) -> np.ndarray:
    """`count` falling values with the distribution that unconverged Ritz values describe.

    The spectrum of a `square` matrix reaches down to zero.
    """
    positions = (weights.cumsum() - weights / 2) * (count / weights.sum())
    slope = np.ptp(nodes[-4:]) / max(np.ptp(positions[-4:]), 1)
    lowest = 0 if square else max(nodes[-1] - slope * (count - positions[-1]), 0)
    return np.interp(np.arange(0.5, count), np.append(positions, count), np.append(nodes, lowest))


def only_narrow_gaps(values: np.ndarray, stride: int, noise_level: float) -> bool:
    """e15 keeps up to the last mode with wide gaps around it. Whether `values` can hold none."""
    return bool((-np.diff(values[::stride]) / stride).max(initial=0) < NARROW_GAP * noise_level)
