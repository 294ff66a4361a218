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
    """Zero the first line of FRFs where it is NaN, as some programs leave 0 Hz."""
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
    """Return a view (outputs, inputs, lines) of an `array` that has its lines along `axis`."""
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
    """Pick up to `most` of `count` rows, evenly from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).astype(int)


def runs_of(flags: np.ndarray) -> list[list[int]]:
    """Return the start and the stop of each run of true values in `flags` (lines,)."""
    return np.flatnonzero(np.diff(np.r_[0, flags, 0])).reshape(-1, 2).tolist()


def has_values(responses: np.ndarray) -> np.ndarray:
    """Flag each of `responses` (…, lines) that is not all zero. One line settles it for most."""
    live = responses[..., responses.shape[-1] // 2] != 0
    live[~live] = responses[~live].any(axis=-1)
    return live


def zeroed_ends(responses: np.ndarray, fewest: int) -> tuple[int, int]:
    """Count the lines at each end of the band that are zero in all `responses` (…, lines).

    They were not measured. A single zero can be true, as at 0 Hz, and is not counted. Nor is any,
    if fewer than `fewest` lines would be left.
    """
    filled = np.asarray(responses.reshape(-1, responses.shape[-1]).any(axis=0))
    before, after = (n if n > 1 else 0 for n in (int(filled.argmax()), int(filled[::-1].argmax())))
    return (before, after) if len(filled) - before - after >= fewest else (0, 0)


def samples_before_hit(signals: np.ndarray) -> int:
    """Count the samples at the start of `signals` (responses, samples) that hold only noise.

    They end where the power first leaps far above its mean so far, before it is at its highest.
    """
    fewest, leap = 8, 25  # samples that show the noise, and five of its deviations
    swing = some_rows(signals) - some_rows(signals)[:, :fewest].mean(axis=1, keepdims=True)
    powers = np.square(
        swing / (np.abs(swing).max(axis=1, keepdims=True) + np.finfo(float).tiny)
    ).mean(axis=0)
    so_far = np.cumsum(powers) / np.arange(1, len(powers) + 1)
    leaps = np.flatnonzero(powers[fewest:] > leap * so_far[fewest - 1 : -1]) + fewest
    if len(leaps) == 0 or leaps[0] > powers.argmax():
        return 0
    return int(np.flatnonzero(powers[: leaps[0]] <= 2 * so_far[leaps[0] - 1])[-1])


def power(values: np.ndarray) -> np.ndarray:
    return np.square(values.real) + np.square(values.imag)


def some_rows(values: np.ndarray) -> np.ndarray:
    """Return at most `SAMPLED` evenly spread rows of `values` (responses, …)."""
    return values[:: len(values) // SAMPLED + 1]


def as_lines(responses: np.ndarray) -> np.ndarray:
    """Return FRFs (…, lines) in double precision, and time signals as their spectra."""
    is_frf = np.iscomplexobj(responses)
    return np.ascontiguousarray(responses, complex) if is_frf else to_frequency(responses)


def spread_over_time(errors: np.ndarray, samples: int) -> np.ndarray:
    """Turn the rms `errors` of lines (…, lines) into that of their series, as (…, samples)."""
    return (np.linalg.norm(errors, axis=-1, keepdims=True) / np.sqrt(samples)).repeat(samples, -1)
