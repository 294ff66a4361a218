"""`track`: from a recording to a `Dataset`."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ..core import check_choice, is_whole
from ..data import Channel, Dataset, in_band
from ..errors import InputError, option, warn
from ..guards import naming
from .displacements import AXES, DISPLACEMENT, Motion, points_in, with_frame
from .edges import follow_edges
from .film import Film
from .frfs import Hit, with_force
from .grid import follow_grid

DIRECTIONS = ("both", *AXES)
SLANT = 0.5  # the cosine up to which stripes can tell a motion along a given axis
Points = str | PathLike | Sequence[Sequence[float]] | np.ndarray


def track(
    video: str | PathLike,
    *,
    fps: float | None = None,
    metres_per_pixel: float | None = None,
    region: Mapping[str, Sequence[int]] | None = None,
    points: Points | None = None,
    spacing: int | None = None,
    direction: str | None = None,
    subset: int | None = None,
    edges: int | None = None,
    still_frames: int = 20,
    force: str | PathLike | Mapping[str, Any] | None = None,
    band: Sequence[float] | None = None,
) -> Dataset:
    """Measure the motion of a structure in a film. X runs to the right, and Y down the image.

    Parameters
    ----------
    video
        A cih, cihx, cine or ordinary video, a multi-page TIFF, or a folder of images.
    fps
        The frames per second, where the file does not state them rightly.
    metres_per_pixel
        The scale. Without it, the motion is in pixels.
    region
        Where to put points: "rows" and "columns", each (first, beyond the last).
    points
        "grid" (the default) covers what moves, and "edges" is the paper's way on a striped beam.
        Or a table (points, 2) of x and y in pixels, or its file.
    spacing
        The pixels between the points of a grid.
    direction
        "both", "vertical" or "horizontal". Edges give only one, by default the vertical.
    subset
        The odd number of pixels along each side of a point's subset: 9, or 3 for edges.
    edges
        The most edges to average in a column; 6 by default.
    still_frames
        The most frames at the start to average for the reference image.
    force
        The file of the hammer's record, or the keys of `force` in a config. With it the result
        has FRFs, and without it the displacements over time.
    band
        The lowest and the highest Hz of those FRFs, or the seconds of the displacements.

    Raises
    ------
    InputError
        If the recording cannot be read, has no pattern to follow, or a setting does not fit.

    Examples
    --------
    >>> prank.track("film.tif", fps=500).labels[:2]
    ('1+X', '1+Y')
    """
    keys: dict = {"fps": fps, "metres_per_pixel": metres_per_pixel, "region": region}
    keys |= {"points": points, "spacing": spacing, "direction": direction, "subset": subset}
    keys |= {"edges": edges, "still_frames": still_frames}
    of_force: dict = dict(force) if isinstance(force, Mapping) else {"file": force}
    hit = Hit.read(Path(of_force["file"]), of_force.get("read", {})) if force else None
    found, _, _ = track_with_points(Path(video), {k: v for k, v in keys.items() if v is not None})
    found = with_force(found, hit, of_force, band) if hit else found
    return found if band is None else in_band(found, *band)


def track_with_points(path: Path, settings: dict) -> tuple[Dataset, np.ndarray, np.ndarray]:
    """Return the displacements, the first frame, and the (row, column) of all that was followed."""
    _check(settings)
    points = settings.get("points", "edges" if "edges" in settings else "grid")
    kind = points if isinstance(points, str) and points in ("grid", "edges") else "table"
    table = None
    if kind == "table":
        table = points_in(Path(points) if isinstance(points, str | PathLike) else points)
    with naming(path):
        film = Film.of(path, settings.get("fps"), settings.get("region", {}))
        found = _on_edges(film, settings) if kind == "edges" else _on_subsets(film, table, settings)
    return with_frame(found[0], film.first), film.first, found[1]


def _check(settings: dict) -> None:
    check_choice("direction", settings.get("direction", "both"), DIRECTIONS)
    for name in ("fps", "metres_per_pixel", "spacing", "subset", "edges", "still_frames"):
        value, is_count = settings.get(name, 3), name not in ("fps", "metres_per_pixel")
        is_number = is_whole(value) or (isinstance(value, float) and not is_count)
        if not (is_number and 0 < value < np.inf):
            raise InputError(f"Give {option(name)} a positive {'count' if is_count else 'number'}.")
    if settings.get("subset", 3) % 2 == 0:
        raise InputError(f"Give {option('subset')} an odd number, so that a pixel is its middle.")
    if settings.get("still_frames", 2) < 2:
        raise InputError(f"Give {option('still_frames')} at least 2.")


def _on_subsets(
    film: Film, table: tuple[np.ndarray, np.ndarray] | None, settings: dict
) -> tuple[Dataset, np.ndarray]:
    given = None if table is None else table[1].round().astype(int)
    size, still = max(settings.get("subset", 9), 3), settings.get("still_frames", 20)
    with follow_grid(film, given, settings.get("spacing"), size, still) as (subsets, motion):
        nodes, ways = np.arange(len(subsets)) + 1, subsets.ways[:, ::-1]  # X before Y
        if table is not None and given is not None:
            numbers = dict(zip(map(tuple, given), table[0], strict=True))
            nodes = np.array([numbers[tuple(each)] for each in subsets.points])
        is_striped = ~ways[:, 0].any(axis=1)
        if axis := AXES.get(settings.get("direction", "both")):
            seen = np.square(ways @ axis).sum(axis=1)  # of a motion along that axis
            ways = np.outer(seen > SLANT**2, axis)[:, None]
            motion = map(np.divide, motion, np.maximum(seen, SLANT**2))
            if not ways.any():
                raise InputError("Its stripes run along that direction, so they cannot show it.")
        elif is_striped.any():
            count = f"{np.count_nonzero(is_striped)} of {len(subsets)} points"
            warn(f"{count} lie on stripes or an edge. They give only the direction in their label.")
        found = Motion.of(motion, ways, nodes, subsets.points)
    dataset = found.dataset(film.fps, settings.get("metres_per_pixel"))
    dataset.metadata["reach_px"] = float(max(found.values.max(), -found.values.min()))
    return dataset, subsets.points


def _on_edges(film: Film, settings: dict) -> tuple[Dataset, np.ndarray]:
    if settings.get("direction") == "both":
        raise InputError("Edges show one direction. Choose vertical or horizontal, or use a grid.")
    sideways, scale = settings.get("direction") == "horizontal", settings.get("metres_per_pixel")
    counts = settings.get("edges", 6), settings.get("subset", 3), settings.get("still_frames", 20)
    points, motion = follow_edges(film, sideways, *counts)
    nodes = (points[:, 0, 0 if sideways else 1] + 1).tolist()
    outputs = tuple(Channel("", node, 0, "m" if scale else "px", DISPLACEMENT) for node in nodes)
    facts = {"pixels": points.mean(axis=1)[:, ::-1].round(2).tolist(), "direction": 2 - sideways}
    facts |= {"metres_per_pixel": float(scale)} if scale else {}
    values, seconds = motion[:, None] * (scale or 1), np.arange(motion.shape[1]) / film.fps
    return Dataset(values, seconds, outputs, (Channel(),), metadata=facts), points
