"""Lay out the mode shapes once, for the pictures and for the viewer's animation alike."""

from dataclasses import dataclass

import numpy as np

from ..data import Geometry, geometry_of, shape_channels
from ..modal import FoundModes, by_node
from .summary import listed

DEFLECTION = 0.12  # the largest displacement, over the structure's longest side
AZIMUTH, ELEVATION = -25, 30  # degrees, at which a structure with depth is first seen
NEIGHBOURS = 16  # the nearest nodes among which lines are looked for


@dataclass(frozen=True)
class Scene:
    """Points with `names`, their places at `rest` (points, 3), and the `lines` between them.

    At the angle θ, a mode displaces them by the real part of its `motion` (modes, points, 3) times
    e^(iθ). `lines` is (count, 2). The rows of `view` (3, 3) point across, up and at the reader.
    Unless the scene `is_spatial`, its points are the DoFs in a row, and move by `Modes.shapes`.
    """

    names: list[str]
    rest: np.ndarray
    lines: np.ndarray
    motion: np.ndarray
    view: np.ndarray
    caption: str
    is_spatial: bool
    corners: np.ndarray | None = None  # (2, 3): the first and the last of a video's frame

    @property
    def phases(self) -> np.ndarray:
        """The angle at which each mode is displaced the most, (modes,)."""
        return -np.angle(np.sum(self.motion**2, axis=(1, 2))) / 2


def mode_marks(modes: FoundModes) -> list[str]:
    """Give each mode its number, with a question mark if it is doubtful."""
    marks = zip(modes.numbers, modes.doubtful, strict=True)
    return [f"{number}?" if doubtful else str(number) for number, doubtful in marks]


def mode_names(modes: FoundModes) -> list[str]:
    """Name each mode by its mark and its frequency, such as "4?: 3.5606 Hz"."""
    pairs = zip(mode_marks(modes), modes.frequency, strict=True)
    return [f"{mark}: {frequency:.5g} {modes.dataset.axis_unit}" for mark, frequency in pairs]


def describe_source(modes: FoundModes) -> str:
    source = "raw FRFs" if modes.source == "raw" else f"result of {modes.source}"
    return f"{len(modes)} {'mode' if len(modes) == 1 else 'modes'} of the {source}"


def scene_of(modes: FoundModes) -> Scene:
    """Lay the shapes on the geometry if most translations lie on it, else over the DoFs."""
    geometry, channels = geometry_of(modes.dataset), shape_channels(modes.dataset)
    moving = [each.node for each in channels if not each.is_rotation]
    placed = sum(node in geometry.nodes for node in moving)
    if placed > len(moving) / 2 and np.ptp(list(geometry.nodes.values()), axis=0).any():
        return _on_geometry(modes, geometry)
    order = np.arange(len(channels))
    rest, motion = np.outer(order, [1.0, 0, 0]), modes.shapes.T[..., None] * [0, 1, 0]
    lines = np.c_[order[:-1], order[1:]]
    caption = "Over the DoFs in their order, since their places are not known."
    return Scene(list(modes.labels), rest, lines, motion, np.eye(3), caption, is_spatial=False)


def _on_geometry(modes: FoundModes, geometry: Geometry) -> Scene:
    rest = np.array(list(geometry.nodes.values()))
    rest, corners = rest - (middle := rest.mean(axis=0)), None  # the page holds single precision
    if frame := modes.dataset.metadata.get("frame"):
        scale = modes.dataset.metadata.get("metres_per_pixel", 1)
        corners = np.pad(np.outer([0, 1], frame["size"]) - 0.5, ((0, 0), (0, 1))) * scale - middle
    longest, still = np.ptp(rest, axis=0).max(), np.zeros(6)
    motion = np.zeros((len(modes), *rest.shape), complex)
    for own, shape in zip(motion, modes.shapes.T, strict=True):
        moves = by_node(modes.dataset, shape)
        own[:] = [
            moves.get(k, still)[:3] @ geometry.directions.get(k, np.eye(3)) for k in geometry.nodes
        ]
        own *= DEFLECTION * longest / (np.linalg.norm(own, axis=1).max() or 1)
    index = {node: k for k, node in enumerate(geometry.nodes)}
    lines = np.array([(index[a], index[b]) for a, b in geometry.lines], int)
    view = np.diag([1.0, -1, -1]) if "pixels" in modes.dataset.metadata else _view(rest, motion)
    caption = f"The motion is not to scale. The longest side is {longest:.4g} [{geometry.unit}]."
    if not geometry.lines:
        lines = _nearest_lines(rest)
        caption += " Lines join the nearest nodes."
    channels = shape_channels(modes.dataset)
    if missing := sorted({each.node for each in channels} - {*geometry.nodes}):
        caption += f" These nodes have no place: {listed(list(map(str, missing)))}."
    if any(each.is_rotation for each in channels):
        caption += " Rotations are not drawn."
    return Scene(list(map(str, index)), rest, lines, motion, view, caption, True, corners)


def _view(rest: np.ndarray, motion: np.ndarray) -> np.ndarray:
    """Lay the longest side across and the main motion upright, and look at any depth at a slant."""
    from scipy.spatial.transform import Rotation  # here, since it is slow to load

    sides, moves = np.ptp(rest, axis=0), np.abs(motion).sum(axis=(0, 1))
    across = int(sides.argmax())
    depth, up = sorted({0, 1, 2} - {across}, key=lambda k: (moves[k], sides[k]))
    right, top = np.eye(3)[[across, up]]
    view = np.array([right, top, np.cross(right, top)])
    if not (sides[depth] or moves[depth]):
        return view
    return Rotation.from_euler("yx", [AZIMUTH, ELEVATION], degrees=True).as_matrix() @ view


def _nearest_lines(rest: np.ndarray) -> np.ndarray:
    """Join two of the points (points, 3) unless a third is nearer to both. A grid gets its mesh."""
    from scipy.spatial import KDTree  # here, since it is slow to load

    gaps, near = KDTree(rest).query(rest, range(2, min(NEIGHBOURS + 1, len(rest)) + 1))
    between = np.linalg.norm(rest[near][:, :, None] - rest[near][:, None], axis=3)
    detours = np.maximum(gaps[:, None], between).min(axis=2)
    points, ranks = np.nonzero(gaps <= 1.001 * detours)  # rounding must not break a tie
    return np.unique(np.sort(np.c_[points, near[points, ranks]]), axis=0)
