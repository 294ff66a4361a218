"""Take short patches of lines to their lags and back, so that a filter can weigh each lag.

The patches overlap by half, and the squares of their taper must add to 1.
"""

import numpy as np
from scipy import fft

from ..noise import in_time


def patched(lines: np.ndarray, taper: np.ndarray) -> np.ndarray:
    """Transform `lines` (responses, lines) to (responses, patches, lags), with zeros beyond."""
    hop = len(taper) // 2
    return in_time(np.pad(lines, [(0, 0), (hop, hop + -lines.shape[1] % hop)]), taper)


def on_lines(patches: np.ndarray, taper: np.ndarray, lines: int) -> np.ndarray:
    """Undo `patched`, giving (responses, `lines`). The `patches` are overwritten."""
    return joined(fft.fft(patches, overwrite_x=True) * taper, lines)


def joined(pieces: np.ndarray, lines: int) -> np.ndarray:
    """Add up the overlapping `pieces` (responses, patches, width) to (responses, `lines`)."""
    first, second = np.split(pieces, 2, axis=2)
    return (first[:, 1:] + second[:, :-1]).reshape(len(pieces), -1)[:, :lines]
