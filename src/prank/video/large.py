"""Follow motion of any size with pyIDI's Lucas-Kanade, on frames that stream past."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from io import StringIO
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import Any

import numpy as np

from .subsets import Subsets

ALIKE = 0.7  # A subset that correlates less with its reference is lost, or covered.
CONVERGED = 1e-4  # pixels, far below the noise


@contextmanager
def quiet_pyidi() -> Iterator[tuple[ModuleType, str]]:
    """Yield pyIDI and a folder for its files, since it would write beside the recording."""
    with warnings.catch_warnings(), redirect_stdout(StringIO()), TemporaryDirectory() as root:
        import pyidi  # slow to load, and it changes the warning filters

        warnings.filterwarnings("ignore", module="pyidi")  # we tell of lost points ourselves
        yield pyidi, root


def large_motion(subsets: Subsets, frames: Iterator[np.ndarray], count: int) -> np.ndarray:
    """Return the motion (points, 2, `count`) of subsets that all see two directions, or all one.

    The `frames` must be lit like the reference. Where a point was lost, it is NaN.
    """
    image, is_seen = subsets.reference.image, np.zeros((len(subsets), count), bool)
    with quiet_pyidi() as (pyidi, root):
        video = pyidi.VideoReader(image[None], root)
        options: dict[str, Any] = {"roi_size": [subsets.size] * 2, "verbose": 0, "show_pbar": False}
        if subsets.ways[:, 1].any():
            method, options["tol"] = pyidi.LucasKanade(video), CONVERGED
        else:
            method, options["dij"] = pyidi.DirectionalLucasKanade(video), subsets.ways[:, 0]

        def played() -> Iterator[np.ndarray]:
            for number, frame in enumerate(frames, 1):
                yield frame
                is_seen[:, number - 1] = _is_in_view(
                    subsets, frame, method.displacements[:, number]
                )

        stream = played()
        video.N, video.get_frame = count + 1, lambda _: next(stream)  # its frame 0 is the reference
        method.set_points(subsets.points)
        method.configure(reference_image=image, **options)
        motion = method.get_displacements(autosave=False)[:, 1:].mT
        next(stream, None)
    return np.where(is_seen[:, None], motion, np.nan)


def _is_in_view(subsets: Subsets, frame: np.ndarray, motion: np.ndarray) -> np.ndarray:
    """Tell which subsets, moved by `motion` (points, 2), lie in the frame and look as they did."""
    motion = np.nan_to_num(motion, nan=frame.size)
    places, half = (subsets.points + motion).round(), subsets.size // 2
    is_inside = np.all((places > half) & (places < np.subtract(frame.shape, half + 1)), axis=1)
    pixels, then = subsets.moved(motion)
    now = frame.take(pixels, mode="clip")
    now, then = (each - each.mean(axis=1, keepdims=True) for each in (now, then))
    sizes = np.sqrt(np.vecdot(now, now) * np.vecdot(then, then))
    return is_inside & (np.vecdot(now, then) > ALIKE * sizes)
