"""Arrays of responses: their shapes as users pass them in, and small helpers for all rooms."""

import numpy as np
from numpy.typing import ArrayLike

from ..core import is_whole, to_frequency
from ..errors import InputError, warn

BAD_REST_LINE = "The 0 Hz line is NaN or infinite. It is read as 0, and filters leave it at 0."
TINY = 1e-20  # of the variance of data scaled to 1; its inverse still fits single precision
CACHED_ENTRIES = 2**16  # values that are worked on at once stay in the processor's cache
SAMPLED = 32  # responses that speak for all


def with_empty_rest_line(data: ArrayLike, axis: int) -> ArrayLike:
    """FRFs whose first line is NaN, as some programs leave 0 Hz, with zeros there instead."""
    if not (isinstance(data, np.ndarray) and np.iscomplexobj(data) and data.size):
        return data
    if not (is_whole(axis) and -data.ndim <= axis < data.ndim):
        return data
    if not np.isnan(data.take(0, axis)).any():
        return data
    warn(BAD_REST_LINE)
    first = np.moveaxis(data := data.copy(), axis, 0)[:1]
    first[np.isnan(first)] = 0
    return data


def lines_last(array: np.ndarray, axis: int) -> np.ndarray:
    """A view of shape (outputs, inputs, lines)."""
    if not 1 <= array.ndim <= 3:
        raise InputError(
            f"The data has the shape {array.shape}. Give (outputs, inputs, lines), "
            "(responses, lines) or one response."
        )
    if not is_whole(axis) or not -array.ndim <= axis < array.ndim:
        raise InputError(f"axis={axis!r} does not exist in data of shape {array.shape}.")
    moved = np.moveaxis(array, axis, -1)
    return moved if array.ndim == 3 else moved.reshape(-1, 1, moved.shape[-1])


def spread_rows(count: int, most: int) -> np.ndarray:
    """Up to `most` of `count` rows, evenly from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).astype(int)


def runs_of(flags: np.ndarray) -> list[list[int]]:
    """The start and the stop of each run of true values."""
    return np.flatnonzero(np.diff(np.r_[0, flags, 0])).reshape(-1, 2).tolist()


def has_values(responses: np.ndarray) -> np.ndarray:
    """Whether each of `responses` (…, lines) is not all zero. One line settles it for most."""
    live = responses[..., responses.shape[-1] // 2] != 0
    live[~live] = responses[~live].any(axis=-1)
    return live


def power(values: np.ndarray) -> np.ndarray:
    return np.square(values.real) + np.square(values.imag)


def some_rows(values: np.ndarray) -> np.ndarray:
    """At most `SAMPLED` evenly spread rows."""
    return values[:: len(values) // SAMPLED + 1]


def as_lines(responses: np.ndarray) -> np.ndarray:
    is_frf = np.iscomplexobj(responses)
    return np.ascontiguousarray(responses, complex) if is_frf else to_frequency(responses)


def spread_over_time(errors: np.ndarray, samples: int) -> np.ndarray:
    """The rms over a series, at each of its samples, from the rms errors of its lines."""
    return (np.linalg.norm(errors, axis=-1, keepdims=True) / np.sqrt(samples)).repeat(samples, -1)
