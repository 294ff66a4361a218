"""A Universal File's coordinate systems: its sets 18 and 2420."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from .numerals import numbers_in

CYLINDRICAL, SPHERICAL = 1, 2


@dataclass(frozen=True)
class System:
    """The rows of `axes` (3, 3) are its X, Y and Z. Its angles are in degrees."""

    kind: int = 0
    axes: np.ndarray = field(default_factory=lambda: np.eye(3))
    origin: np.ndarray = field(default_factory=lambda: np.zeros(3))

    def place(self, coordinates: np.ndarray) -> np.ndarray:
        """Return the global place of (x, y, z), (r, θ, z) or (r, θ, φ)."""
        radius, (theta, phi) = coordinates[0], np.radians(coordinates[1:])
        if self.kind == CYLINDRICAL:
            coordinates = np.r_[radius * np.cos(theta), radius * np.sin(theta), coordinates[2]]
        elif self.kind == SPHERICAL:
            coordinates = (
                radius * np.r_[np.sin(theta) * np.r_[np.cos(phi), np.sin(phi)], np.cos(theta)]
            )
        return (self.origin + coordinates @ self.axes).round(14) + 0

    def directions(self, place: np.ndarray) -> np.ndarray:
        """Return its three directions at a global `place`, as global rows (3, 3)."""
        x, y, z = self.axes @ (place - self.origin)
        around, down = np.arctan2(y, x), np.arctan2(np.hypot(x, y), z)
        out, along = np.array(
            [[np.cos(around), np.sin(around), 0], [-np.sin(around), np.cos(around), 0]]
        )
        up, cos, sin = np.eye(3)[2], np.cos(down), np.sin(down)
        rows = {
            CYLINDRICAL: [out, along, up],
            SPHERICAL: [sin * out + cos * up, cos * out - sin * up, along],
        }
        return np.array(rows.get(self.kind, np.eye(3))) @ self.axes


def add_systems(known: dict[int, System], number: int, lines: Sequence[str]) -> None:
    """Enter those of a set with this `number`. A set 18 gives three points in an earlier one."""
    first, step = (0, 4) if number == 18 else (2, 6)
    for k in range(first, len(lines), step):
        label, kind, parent = numbers_in(lines[k]).astype(int)[:3]
        rows = numbers_in(" ".join(lines[k + 2 : k + step])).reshape(-1, 3)
        if number == 18:
            origin, on_x, in_xz = map(known.get(parent, System()).place, rows)
            y = np.cross(in_xz - origin, x := on_x - origin)
            rows = np.array([x, y, np.cross(x, y), origin])
        if (lengths := np.linalg.norm(rows[:3], axis=1, keepdims=True)).all():
            known[label] = System(kind, rows[:3] / lengths, rows[3])
