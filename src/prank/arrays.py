"""The arrays that users pass in: their checks, and their blocks."""

from numbers import Integral
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError, warn
from .numerics.parallel import blocks

BAD_REST_LINE = "The 0 Hz line is NaN or infinite. It is read as 0, and filters leave it at 0."
BLOCK_ENTRIES = 2**21  # 32 MB of complex numbers: enough to keep BLAS busy, and little per thread


def as_numbers(data: ArrayLike, name: str = "The data") -> np.ndarray:
    """A non-empty, finite array of real or complex numbers."""
    if np.ma.is_masked(data):
        raise InputError(f"{name} has masked values. Cut them out, or set whole channels to 0.")
    try:
        array = np.asarray(data)
    except ValueError as error:
        raise InputError(f"{name} is ragged. Give every response the same lines.") from error
    if array.dtype.kind not in "iufc":
        hint = "Pass its .data." if hasattr(data, "abscissa") else "Pass a numeric array."
        raise InputError(f"{name} must hold numbers, not {type(data).__name__}. {hint}")
    if array.size == 0:
        raise InputError(f"{name} is empty: its shape is {array.shape}.")
    with np.errstate(all="ignore"):
        # One pass, and no array of flags. `vdot` is the quicker, but would copy a strided array.
        total = np.vdot(array, array) if array.flags.c_contiguous else array.sum()
        suspect = not np.isfinite(total)
    if suspect and len(bad := np.argwhere(~np.isfinite(np.atleast_1d(array)))):
        first = tuple(bad[0].tolist())
        kind = "NaN" if np.isnan(np.atleast_1d(array)[first]) else "infinite"
        raise InputError(
            f"{name} has {len(bad)} values that are not finite; the first is {kind}, at index "
            f"{first}. Cut such lines off the band, or set a broken channel to 0."
        )
    return array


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


def is_whole(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


class Responses(Protocol):
    """(responses, lines) in double precision: an array, or a file that is sliced like one."""

    @property
    def shape(self) -> tuple[int, ...]: ...
    @property
    def dtype(self) -> np.dtype: ...
    def __getitem__(self, key: Any, /) -> np.ndarray: ...


def row_blocks(responses: Responses) -> list[slice]:
    return blocks(responses.shape[0], BLOCK_ENTRIES // 2 // responses.shape[1])


def spread_rows(count: int, most: int) -> np.ndarray:
    """Up to `most` of `count` rows, evenly from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).astype(int)


def runs_of(flags: np.ndarray) -> list[list[int]]:
    """The start and the stop of each run of true values."""
    return np.flatnonzero(np.diff(np.r_[0, flags, 0])).reshape(-1, 2).tolist()


def mixed(weights: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """`weights` (responses, rank) times `vectors` (rank, lines). Real weights halve the work."""
    if np.iscomplexobj(weights):
        return weights @ vectors
    return (weights @ vectors.view(float)).view(vectors.dtype)


def has_values(responses: np.ndarray) -> np.ndarray:
    """Whether each of `responses` (…, lines) is not all zero. One line settles it for most."""
    live = responses[..., responses.shape[-1] // 2] != 0
    live[~live] = responses[~live].any(axis=-1)
    return live
