"""The error for bad input, and the checks that raise it."""

from collections.abc import Collection
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike


class InputError(ValueError):
    """The data, a file or a setting cannot be used. The message gives cause and remedy."""


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse a `value` of the setting `name` that is none of the `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"There is no {name} {value!r}. Choose from {', '.join(choices)}.")


def is_whole(value: object) -> bool:
    """Tell whether one `value` is an integer, and no True or False."""
    return isinstance(value, Integral) and not isinstance(value, bool)


def as_numbers(data: ArrayLike, name: str = "The data") -> np.ndarray:
    """Return `data` of any shape as an array, if it is numeric, finite and not empty."""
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
