"""Square subsets of a reference image: what each can see, and its motion where that is small.

Moved by d and lit by the factor g, a subset shows g · (I − d · ∇I + ½ dᵀ ∇∇I d − …). Least squares
for g and g · d is one step of Lucas-Kanade, and the same matrix for every frame. The term in d²
is known, so it is taken out. Left in, it would give each mode a harmonic.

Places and motions are (row, column), as in pyIDI.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.ndimage import correlate1d, spline_filter

# The value, the slope and the curvature of a spline of the fifth degree, from its coefficients.
DERIVATIVES = np.array([[1, 26, 66, 26, 1], [-5, -50, 0, 50, 5], [20, 40, -120, 40, 20]]) / 120
STRIPED = 0.05  # Below this ratio of its two gradient powers, a subset sees only one direction.
AXIAL = np.sin(np.radians(3))  # Stripes within this angle of an axis count as along it.


@dataclass(frozen=True)
class Reference:
    """The `image` at rest, which is the mean of `count` frames, each with this rms `noise`."""

    image: np.ndarray
    count: int
    noise: float

    @cached_property
    def series(self) -> np.ndarray:
        """Each pixel's value, two slopes and three curvatures, (pixels, 6)."""
        spline = spline_filter(self.image, 5)
        down = [correlate1d(spline, each, 0, mode="mirror") for each in DERIVATIVES]
        orders = (0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)
        terms = [correlate1d(down[a], DERIVATIVES[b], 1, mode="mirror") for a, b in orders]
        return np.dstack(terms).reshape(-1, len(orders))

    @property
    def faintest(self) -> float:
        """The least mean squared gradient that counts as a pattern.

        It gives a place to 0.05 px, and the reference's own noise lowers that by 4 % at most.
        """
        return max(4, 30 / self.count) * self.noise**2


@dataclass(frozen=True)
class Subsets:
    """Subsets of `size` × `size` pixels around the `points` (points, 2)."""

    reference: Reference
    points: np.ndarray
    size: int

    def __len__(self) -> int:
        return len(self.points)

    def only(self, chosen: np.ndarray) -> "Subsets":
        return Subsets(self.reference, self.points[chosen], self.size)

    @cached_property
    def pixels(self) -> np.ndarray:
        """The index of each pixel in a flat frame, (points, size²)."""
        steps, width = np.arange(self.size) - self.size // 2, self.reference.image.shape[1]
        return (self.points @ [width, 1])[:, None] + (steps[:, None] * width + steps).ravel()

    @cached_property
    def gradients(self) -> np.ndarray:
        """(points, size², 2)"""
        return self._series[..., 1:3]

    @cached_property
    def ways(self) -> np.ndarray:
        """Unit rows (points, 2, 2) along which a subset sees motion. One that it cannot is zero."""
        powers, vectors = np.linalg.eigh(self.gradients.mT @ self.gradients / self.size**2)
        seen = powers[:, ::-1] > np.maximum(self.reference.faintest, STRIPED * powers[:, 1:])
        normal = vectors[..., 1] * (np.abs(vectors[..., 1]) > AXIAL)
        normal *= np.where(normal[:, :1] + 1e-9 * normal[:, 1:] < 0, -1, 1)
        normal /= np.linalg.norm(normal, axis=1, keepdims=True)
        return np.where(seen[:, 1, None, None], np.eye(2), normal[:, None] * seen[..., None])

    @cached_property
    def weights(self) -> np.ndarray:
        """(points, 3, size²), which turn a subset's pixels into g · d and g."""
        solution = np.linalg.pinv(np.dstack([-self.gradients @ self.ways.mT, self._series[..., 0]]))
        return np.hstack([self.ways.mT @ solution[:, :2], solution[:, 2:]])

    @cached_property
    def deviations(self) -> np.ndarray:
        """The rms error of each subset's motion in one frame, in pixels."""
        return self.reference.noise * np.linalg.norm(self.weights[:, :2], axis=(1, 2))

    def moved(self, motion: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the nearest pixels after a `motion` (points, 2), and what they should show."""
        steps = motion.round()
        down, right = (steps - motion).T
        terms = np.transpose([np.ones(len(self)), down, right, *_squares(down, right)])
        shifts = steps.astype(int) @ [self.reference.image.shape[1], 1]
        return self.pixels + shifts[:, None], np.matvec(self._series, terms)

    def small_motion(self, frames: list[np.ndarray]) -> np.ndarray:
        """Return the motion (points, 2, frames), which is right up to a tenth of a pixel."""
        used, matrix, at_rest, curvature = self._operator
        change = np.array([frame.ravel()[used] for frame in frames], np.float32)
        change -= at_rest  # so that single precision loses nothing
        found = (matrix @ change.T).reshape(len(self), 3, -1)
        down, right = motion = (found[:, :2] / np.maximum(1 + found[:, 2:], 0.01)).swapaxes(0, 1)
        return motion.swapaxes(0, 1) - curvature @ np.stack(_squares(down, right), axis=1)

    @cached_property
    def _operator(self) -> tuple[np.ndarray, sparse.csr_array, np.ndarray, np.ndarray]:
        used, columns = np.unique(np.repeat(self.pixels, 3, axis=0).ravel(), return_inverse=True)
        starts = np.arange(0, len(columns) + 1, self.size**2)
        matrix = sparse.csr_array((self.weights.ravel(), columns, starts), dtype=np.float32)
        curvature = self.weights[:, :2] @ self._series[..., 3:]
        at_rest = self.reference.image.ravel()[used]
        return used, matrix, at_rest.astype(np.float32), curvature.astype(np.float32)

    @cached_property
    def _series(self) -> np.ndarray:
        return self.reference.series[self.pixels]


def _squares(down: np.ndarray, right: np.ndarray) -> list[np.ndarray]:
    return [down**2 / 2, down * right, right**2 / 2]
