"""The paper's way: simplified optical flow at the edges of stripes, averaged over each column."""

from itertools import chain, islice

import numpy as np
from scipy.ndimage import uniform_filter

from ..errors import InputError, warn
from .film import CHUNK_PIXELS, Film, in_chunks
from .large import quiet_pyidi


def follow_edges(
    film: Film, sideways: bool, count: int, subset: int, still_frames: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return the edges (columns, edges, 2) in the image, and their motion (columns, frames)."""
    cropped = (frame[film.region].astype(np.float32) for frame in film.frames("Tracking"))
    frames, size = (each.T if sideways else each for each in cropped), film.first[film.region].size
    still = np.array(list(islice(frames, min(still_frames, max(4 * CHUNK_PIXELS // size, 8)))))
    points, reference = find_edges(still, count, subset), still.mean(axis=0)
    chunks = in_chunks(chain(still, frames), size)
    motion = np.hstack([_flow(reference, each, points, subset) for each in chunks])
    if (largest := np.abs(motion).max()) > 0.5:
        warn(
            f"The motion reaches {largest:.2g} px, and edges read over 0.5 px too low. Use a grid."
        )
    return (points[..., ::-1] if sideways else points) + [k.start for k in film.region], motion


def find_edges(still: np.ndarray, count: int, subset: int) -> np.ndarray:
    """(columns, edges, 2): row and column of up to `count` edges in each usable column.

    `still` holds frames before the motion. A column is usable if even the weakest of its edges
    is clear of the sensor noise, and at least half as strong as that of the good columns.
    """
    slope = np.abs(np.gradient(uniform_filter(still.mean(axis=0), subset), axis=0))
    is_peak = np.zeros(slope.shape, bool)
    is_peak[1:-1] = (slope[1:-1] > slope[:-2]) & (slope[1:-1] >= slope[2:])
    border = subset // 2  # pyIDI's subset wraps round the image there
    inside = np.zeros_like(is_peak)
    inside[border + 1 : -border - 1, border : slope.shape[1] - border] = True
    strength = np.where(is_peak & inside, slope, 0)
    rows = np.argsort(-strength, axis=0)[:count]
    ranked = np.take_along_axis(strength, rows, axis=0)
    typical = np.percentile(ranked, 95, axis=1)
    rows = rows[: np.count_nonzero(typical >= typical[0] / 4)]  # beyond these lies background
    weakest = ranked[len(rows) - 1]
    noise = np.diff(still[:9], axis=0).std(axis=(1, 2)).min() / np.sqrt(2) / subset
    floor = max(3 * noise, 1e-4 * np.abs(still[0]).max())
    columns = np.flatnonzero(weakest > max(floor, 0.5 * typical[len(rows) - 1]))
    if len(columns) == 0:
        raise InputError(
            "The region has no edges that stand clear of the noise. Move the region onto the "
            "pattern, or change direction."
        )
    if len(rows) < count:
        warn(f"The pattern has only {len(rows)} strong edges, so these are averaged, not {count}.")
    rows = np.sort(rows[:, columns], axis=0).T
    return np.stack(np.broadcast_arrays(rows, columns[:, None]), axis=2)


def _flow(
    reference: np.ndarray, frames: list[np.ndarray], points: np.ndarray, subset: int
) -> np.ndarray:
    """(columns, frames) in pixels. Each chunk starts with the reference, so they all agree."""
    with quiet_pyidi() as (pyidi, root):
        flow = pyidi.SimplifiedOpticalFlow(pyidi.VideoReader(np.array([reference, *frames]), root))
        flow.set_points(points.reshape(-1, 2))
        flow.configure(subset_size=subset, reference_range=(0, 1), progress_bar=False)
        along_rows = flow.get_displacements(autosave=False)[:, 1:, 0]
    # pyIDI sees the motion along the gradient only. On a slanted edge that is too little.
    along_rows /= flow.direction_correction_0[:, None] ** 2
    return along_rows.reshape(*points.shape[:2], -1).mean(axis=1)
