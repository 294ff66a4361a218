"""Displacements from a recording, by pyIDI's simplified optical flow."""

import io
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

import numpy as np

from ..data import Channel, Dataset
from ..errors import InputError, warn
from ..guards import naming
from ..io import load_npy
from .edges import find_edges
from .frames import open_recording
from .photron import read_header, saved_rate

CHUNK_PIXELS = 2**24
DISPLACEMENT = 8


@dataclass(frozen=True)
class Tracked:
    displacements: Dataset
    image: np.ndarray  # the first frame
    points: np.ndarray  # (columns, edges, 2): row and column in that frame


def track(path: Path, settings: dict) -> Tracked:
    """Positive is down the image, or to the right for a horizontal direction."""
    sideways = settings.get("direction") == "horizontal"
    edges, subset = settings.get("edges", 6), settings.get("subset", 3)
    with naming(path):
        recording = open_recording(path, settings.get("fps"))
        if (image := next(recording.frames, None)) is None:
            raise InputError("The recording has no frames. Copy it again.")
        region = _region(settings.get("region", {}), image.shape)
        frames = _cropped(chain([image], recording.frames), image.shape, region, sideways)
        chunk = max(CHUNK_PIXELS // image[region].size, 2)
        still = np.array(list(islice(frames, min(settings.get("still_frames", 20), 4 * chunk))))
        if len(still) < 2:
            raise InputError("It has only one frame. For a series of images, name their folder.")
        points = find_edges(still, edges, subset)
        frames, reference = chain(still, frames), still.mean(axis=0)
        chunks = iter(lambda: list(islice(frames, chunk)), [])
        pixels = np.hstack([_flow(reference, each, points, subset) for each in chunks])
    if (largest := np.abs(pixels).max()) > 0.5:
        warn(f"The motion reaches {largest:.2g} px. Beyond 0.5 px the optical flow reads too low.")
    points = (points[..., ::-1] if sideways else points) + [each.start for each in region]
    scale = settings.get("metres_per_pixel")
    nodes = points[:, 0, 0 if sideways else 1] + 1
    dataset = _as_dataset(pixels * (scale or 1), recording.fps, nodes, "m" if scale else "px")
    # X runs to the right and Y down the image, so that both have the sign of the motion.
    places = {"pixels": points.mean(axis=1)[:, ::-1].round(2).tolist(), "direction": 2 - sideways}
    if scale:
        places["metres_per_pixel"] = float(scale)
    return Tracked(replace(dataset, metadata=places), image, points)


def _region(region: dict, shape: tuple[int, ...]) -> tuple[slice, ...]:
    spans = [
        region.get(name, [0, size]) for name, size in zip(("rows", "columns"), shape, strict=True)
    ]
    if not all(
        0 <= low <= high - 3 <= size - 3 for (low, high), size in zip(spans, shape, strict=True)
    ):
        raise InputError(
            f"The region must span at least 3 pixels each way, within the {shape[0]} rows and "
            f"{shape[1]} columns of the image."
        )
    return tuple(slice(*span) for span in spans)


def _cropped(
    frames: Iterator[np.ndarray], shape: tuple[int, ...], region: tuple[slice, ...], sideways: bool
) -> Iterator[np.ndarray]:
    for number, frame in enumerate(frames, 1):
        if frame.shape != shape:
            raise InputError(f"Frame {number} has another size than the first. Remove that image.")
        yield (frame[region].T if sideways else frame[region]).astype(np.float32)


def _flow(
    reference: np.ndarray, frames: list[np.ndarray], points: np.ndarray, subset: int
) -> np.ndarray:
    """(columns, frames) in pixels. Each chunk starts with the reference, so they all agree."""
    with (
        warnings.catch_warnings(),
        redirect_stdout(io.StringIO()),
        tempfile.TemporaryDirectory() as root,
    ):
        import pyidi  # slow to load, and it changes the warning filters

        warnings.filterwarnings("ignore", "Displacement larger")  # it misses upward motion
        flow = pyidi.SimplifiedOpticalFlow(pyidi.VideoReader(np.array([reference, *frames]), root))
        flow.set_points(points.reshape(-1, 2))
        flow.configure(subset_size=subset, reference_range=(0, 1), progress_bar=False)
        along_rows = flow.get_displacements(autosave=False)[:, 1:, 0]
    # pyIDI sees the motion along the gradient only. On a slanted edge that is too little.
    along_rows /= flow.direction_correction_0[:, None] ** 2
    return along_rows.reshape(*points.shape[:2], -1).mean(axis=1)


def _as_dataset(motion: np.ndarray, fps: float, nodes: np.ndarray, unit: str) -> Dataset:
    outputs = tuple(Channel("", int(node), 0, unit, DISPLACEMENT) for node in nodes)
    return Dataset(motion[:, None], np.arange(motion.shape[1]) / fps, outputs, (Channel(),))


def read_displacements(path: Path, header: Path | None, settings: dict) -> Dataset:
    """A .npy of (points, frames), or pyIDI's (points, frames, 2), from an earlier tracking."""
    with naming(path):
        motion = next(iter(load_npy(path).values()), np.empty(0))
        if motion.ndim == 3 and motion.shape[2] == 2:
            motion = motion[..., int(settings.get("direction") == "horizontal")]
        if motion.ndim != 2 or np.iscomplexobj(motion):
            raise InputError(f"Its shape is {motion.shape}. Save real (points, frames[, 2]).")
        if not (
            fps := settings.get("fps") or (header and saved_rate(read_header(header), header.name))
        ):
            raise InputError("It has no frame rate. Set fps, or name the camera's header.")
        return _as_dataset(motion, fps, np.arange(len(motion)) + 1, settings.get("unit", "m"))
