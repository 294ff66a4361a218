"""Motion in an image as a `Dataset` with its places and its picture, also from pyIDI's files."""

import re
from base64 import b64encode
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from io import BytesIO
from itertools import chain
from pathlib import Path

import numpy as np

from ..data import Channel, Dataset
from ..errors import InputError, option, warn
from ..guards import naming
from ..io import find_tables, load_npy, read_nodes, split_lines, text_in, with_nodes
from .photron import read_header, saved_rate

DISPLACEMENT = 8  # the quantity's code
AXES = {"horizontal": (0, 1), "vertical": (1, 0)}  # down and right
LONGEST_SIDE = 1024  # pixels of the picture that is kept


@dataclass(frozen=True)
class Motion:
    """`values` (channels, frames), each along a unit vector in `ways` (channels, 2) at a node.

    Ways and `places` (channels, 2) are (row, column).
    """

    values: np.ndarray
    ways: np.ndarray
    nodes: np.ndarray
    places: np.ndarray | None

    @classmethod
    def of(
        cls,
        motion: Iterable[np.ndarray],
        ways: np.ndarray,
        nodes: np.ndarray,
        places: np.ndarray | None,
    ) -> "Motion":
        """Take `motion` (points, 2, frames) along each of its `ways` (points, n, 2) but zeros."""
        points, ranks = np.nonzero(ways.any(axis=2))
        if len(points) == 0:
            raise InputError("No point has any motion: all are zero or lost. Check the tracking.")
        channels = (
            way @ k for k, own in zip(motion, ways, strict=True) for way in own if way.any()
        )
        first = next(channels)  # one by one, so that the motion is held only once
        values = np.fromiter(chain([first], channels), (float, len(first)), len(points))
        placed = None if places is None else places[points]
        return cls(values, ways[points, ranks], nodes[points], placed)

    def dataset(self, fps: float, scale: float | None, unit: str = "px") -> Dataset:
        """X runs to the right and Y down the image. A `scale` is in metres per pixel."""
        unit, outputs = "m" if scale else unit, []
        angles = np.degrees(np.arctan2(*self.ways.T)).round(2).tolist()
        for node, angle in zip(self.nodes.tolist(), angles, strict=True):
            direction = {0: 1, 90: 2}.get(angle, 0)
            outputs.append(Channel("", node, direction, unit, DISPLACEMENT))
            if not direction:
                outputs[-1] = replace(outputs[-1], name=f"along {angle:.0f}° at")
        values = (self.values * scale if scale else self.values)[:, None]
        seconds = np.arange(values.shape[2]) / fps
        facts: dict = {} if {*angles} <= {0, 90} else {"angles": angles}
        facts |= {"metres_per_pixel": float(scale)} if scale else {}
        if self.places is not None:
            facts["pixels"] = self.places[:, ::-1].round(2).tolist()
        dataset = Dataset(values, seconds, tuple(outputs), (Channel(),), metadata=facts)
        if self.places is None:
            return dataset
        nodes, firsts = np.unique(self.nodes, return_index=True)
        places = np.pad(self.places[firsts, ::-1] * (scale or 1), ((0, 0), (0, 1)))
        return with_nodes(dataset, nodes.tolist(), places, bool(scale))  # for a Universal File


def with_frame(dataset: Dataset, frame: np.ndarray) -> Dataset:
    """Keep a small picture of the `frame` (rows, columns) with the data."""
    from PIL import Image

    low, high = np.percentile(frame, [0.1, 99.9])
    picture = Image.fromarray((255 * ((frame - low) / (high - low or 1)).clip(0, 1)).astype("u1"))
    picture.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    picture.save(content := BytesIO(), "JPEG", quality=90)
    kept = {"jpeg": b64encode(content.getvalue()).decode(), "size": list(frame.shape[::-1])}
    return replace(dataset, metadata=dataset.metadata | {"frame": kept})


def points_in(source: Path | Sequence[Sequence[float]]) -> tuple[np.ndarray, np.ndarray]:
    """Return the nodes and their places (points, 2) as (row, column).

    A `source` is a table of x and y, or a file of one. A .npy file has pyIDI's rows and columns.
    """
    if not isinstance(source, Path):
        nodes, places = None, np.asarray(source, float)[..., ::-1]
    else:
        with naming(source):
            if source.suffix.lower() == ".npy":
                nodes, places = None, _first_array(source)
            else:
                nodes, places = _table_of_points(source)
                places = places[:, ::-1]
    if places.ndim != 2 or places.shape[1] != 2 or not np.isfinite(places).all():
        raise InputError(f"The points have the shape {places.shape}. Give two pixels for each.")
    return np.arange(len(places)) + 1 if nodes is None else np.array(nodes), places


def read_displacements(
    path: Path, header: Path | None, points: Path | None, settings: dict
) -> Dataset:
    """Read a .npy of (points, frames), or pyIDI's (points, frames, 2) with its `points`."""
    with naming(path):
        motion, direction = _first_array(path), settings.get("direction", "both")
        if motion.ndim < 2 or motion.shape[2:] not in ((), (2,)) or np.iscomplexobj(motion):
            raise InputError(f"Its shape is {motion.shape}. Save real (points, frames[, 2]).")
        fps = settings.get("fps") or (header and saved_rate(read_header(header), header.name))
        if not fps:
            raise InputError(f"It has no frame rate. Set {option('fps')}, or name the header.")
        nodes, places = points_in(points) if points else (np.arange(len(motion)) + 1, None)
        if len(nodes) != len(motion):
            raise InputError(f"It has {len(motion)} points, but their table has {len(nodes)}.")
    kept = np.isfinite(motion).reshape(len(motion), -1).all(axis=1)
    if not kept.all():
        warn(f"{np.count_nonzero(~kept)} of {len(kept)} points were lost, and are left out.")
    if motion.ndim == 2:
        direction = "vertical" if direction == "both" else direction
        motion = motion[..., None] * AXES[direction]
    ways = [way for name, way in AXES.items() if direction in (name, "both")]
    is_measured = kept[:, None] & (motion @ np.transpose(ways)).any(axis=1)
    found = Motion.of(motion.mT, is_measured[..., None] * ways, nodes, places)
    scale, unit = settings.get("metres_per_pixel"), settings.get("unit", "px")
    if unit == "px" or not scale:
        return found.dataset(fps, scale, unit)
    raise InputError(f"{path}: It is in {unit}, so it takes no metres_per_pixel. Give one of them.")


def _first_array(path: Path) -> np.ndarray:
    return next(iter(load_npy(path).values()), np.empty(0))


def _table_of_points(path: Path) -> tuple[list[int] | None, np.ndarray]:
    """Return any node numbers, and x and y (points, 2), from a table that may have only those."""
    table = find_tables(split_lines(text_in(path)))[0]
    if len(table.columns) != 2:
        nodes, places, _ = read_nodes(path)
        return nodes, places[:, :2]
    is_swapped = any(re.match(r"\W*(y|row)", row[0], re.IGNORECASE) for row in table.preamble[-1:])
    return None, np.transpose(table.columns).real[:, :: -1 if is_swapped else 1]
