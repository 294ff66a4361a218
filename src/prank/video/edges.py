"""Find the horizontal edges that optical flow can follow."""

import numpy as np
from scipy.ndimage import uniform_filter

from ..errors import InputError, warn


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
