"""A colour sensor's raw frames, in which each pixel of a 2 × 2 cell saw only one colour."""

import numpy as np
from scipy.ndimage import convolve

# Wherever it lies on any Bayer pattern, this kernel gives (red + 2 green + blue) / 4.
BAYER_TO_GREY = np.outer([1, 2, 1], [1, 2, 1]) / 16
MOSAIC_CONTRAST = 0.05  # of the brightness, which is well above the fixed pattern of a grey sensor
CHANCE_ERRORS = 8  # Noise and fine speckle stay within this many standard errors.


def mosaic_to_grey(frame: np.ndarray) -> np.ndarray:
    """Turn a Bayer mosaic (rows, columns) into a grey image with the same pixels.

    The outermost pixels continue the slope within. A mirror there would look like an edge.
    """
    inner = convolve(frame, BAYER_TO_GREY, np.float32)[1:-1, 1:-1]
    return np.pad(inner, 1, "reflect", reflect_type="odd")


def shows_mosaic(frame: np.ndarray) -> bool:
    """Tell whether the pixels of `frame` (rows, columns) alternate both down and across."""
    if min(frame.shape) < len(BAYER_TO_GREY):
        return False
    fine = frame - mosaic_to_grey(frame)
    cell = [[fine[row::2, column::2].mean() for column in (0, 1)] for row in (0, 1)]
    contrast = min(np.abs(np.diff(cell, axis=axis)).max() for axis in (0, 1))
    error = fine.std() / np.sqrt(fine.size / 4)
    return bool(contrast > max(MOSAIC_CONTRAST * np.abs(frame).mean(), CHANCE_ERRORS * error))
