"""Fit large arrays into a page: keep the lines that matter, and encode them."""

import base64
import math
from collections.abc import Sequence

import numpy as np

MOST_BYTES = 24e6  # of arrays; a browser opens such a page in a few seconds
NAMED_SHARE = 0.25  # of those bytes again, for the lines that a link or a mode leads to


def thinned(
    curves: Sequence[np.ndarray], per_line: int, named: Sequence[int]
) -> tuple[np.ndarray | None, int]:
    """Return the lines to keep (responses, kept), or None for all, and the number of bins.

    Each of the `curves` is (responses, lines), and a line of a response takes `per_line` bytes.
    Each bin keeps the highest and the lowest line of every curve. The `named` lines stay too, from
    the first on, as far as there is room.
    """
    count, lines = curves[0].shape
    if count * lines * per_line <= MOST_BYTES:
        return None, lines
    room = MOST_BYTES / (count * (per_line + 4))
    width = math.ceil(lines / max(int(room / (2 * len(curves))), 1))
    starts = np.arange(0, lines, width)
    fitting = np.array(list(dict.fromkeys(named))[: int(NAMED_SHARE * room)], int)
    kept = [np.tile(fitting, (count, 1))]
    for each in curves:
        padded = np.pad(np.abs(each), [(0, 0), (0, -lines % width)], "edge")
        bins = padded.reshape(count, len(starts), width)
        kept += [starts + bins.argmax(axis=2), starts + bins.argmin(axis=2)]
    return np.sort(np.hstack(kept), axis=1), len(starts)


def encoded(values: np.ndarray, dtype: str) -> str:
    return base64.b64encode(values.astype(dtype).tobytes()).decode()
