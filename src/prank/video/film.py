"""A recording that can be played more than once, and the part of its image to track."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

import numpy as np

from ..errors import InputError
from .frames import open_recording

CHUNK_PIXELS = 2**24  # of the frames that are held at once


@dataclass(frozen=True)
class Film:
    path: Path
    fps: float
    first: np.ndarray  # (rows, columns)
    region: tuple[slice, ...]  # of the rows and the columns
    rest: Iterator[np.ndarray]  # the frames after the first

    @classmethod
    def of(cls, path: Path, fps: float | None, region: Mapping[str, Sequence[int]]) -> "Film":
        recording = open_recording(path, fps)
        start = list(islice(recording.frames, 2))
        if len(start) < 2:
            raise InputError("It has only one frame. For a series of images, name their folder.")
        spans, rest = _spans(region, start[0].shape), chain(start[1:], recording.frames)
        return cls(path, recording.fps, start[0], spans, rest)

    def again(self) -> "Film":
        with warnings.catch_warnings(action="ignore"):  # the first opening gave them
            return Film.of(self.path, self.fps, {})

    def frames(self, label: str, count: int | None = None) -> Iterator[np.ndarray]:
        """Yield each frame once. A terminal shows the progress under the `label`."""
        from tqdm import tqdm

        frames = chain([self.first], self.rest)
        shown = tqdm(frames, label, count, leave=False, unit=" frames", disable=None, delay=1)
        for number, frame in enumerate(shown, 1):
            if frame.shape != self.first.shape:
                raise InputError(f"Frame {number} has another size than the first. Remove it.")
            yield frame


def in_chunks(frames: Iterator[np.ndarray], pixels: int) -> Iterator[list[np.ndarray]]:
    """Group frames of so many `pixels` each."""
    return iter(lambda: list(islice(frames, max(CHUNK_PIXELS // pixels, 2))), [])


def _spans(region: Mapping[str, Sequence[int]], shape: tuple[int, ...]) -> tuple[slice, ...]:
    sizes = dict(zip(("rows", "columns"), shape, strict=True))
    spans = {name: (0, size) for name, size in sizes.items()} | dict(region)
    if not all(0 <= low <= high - 3 <= sizes.get(k, 0) - 3 for k, (low, high) in spans.items()):
        raise InputError(
            f"The region must span at least 3 pixels each way, within the {shape[0]} rows and "
            f"{shape[1]} columns of the image."
        )
    return tuple(slice(*span) for span in spans.values())
