"""Choose the responses among the named arrays of a file."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np

from ...errors import InputError, option, warn
from ...guards import SIZE_LIMIT, check_size
from ..options import Options
from .stated import Arrays, Unread
from .words import FORCES, INPUTS, has

INDEX = re.compile(r"\{[\d,]+\}")
NUMBER, LAST_NUMBER = re.compile(r"(\d+)"), re.compile(r"\d+(?=\D*$)")
SMALL = 3  # values; an array with no more is a setting
ALWAYS_READ = 2**27  # bytes; a larger array is read only if it is asked for, or if none is


def natural_key(path: Path | str) -> list[str | int]:
    """Return a key for sorting that puts point2 before point10."""
    return [int(part) if k % 2 else part for k, part in enumerate(NUMBER.split(str(path)))]


def described(arrays: Arrays) -> str:
    """List the first arrays for a message, each with its value or its shape."""
    shown = list(arrays.items())[:12]
    return ", ".join(f"{k} = {v.item():g}" if v.size == 1 else f"{k} {v.shape}" for k, v in shown)


def _fitting(wanted: str, names: Collection[str]) -> list[str]:
    """Find names by their path or the end of it, as a cell array or a struct, or by a pattern."""
    wanted = wanted if wanted in names else wanted.strip("/").replace("/", ".")
    if wanted in names:
        return [wanted]
    for glob in (wanted, f"*.{wanted}", f"{wanted}.*"):
        found = [k for k in names if fnmatchcase(k, glob) or fnmatchcase(INDEX.sub("", k), glob)]
        if found:
            return sorted(found, key=natural_key)
    return []


def too_large(sizes: Mapping[str, int], options: Options) -> dict[str, Unread]:
    """Mark the arrays that are neither asked for nor cheap to read. `sizes` are in bytes.

    Raises an InputError if the other arrays together exceed the size limit.
    """
    wanted = options.listed("variable")
    keys = [*wanted, *(each.partition(".")[0] for each in wanted)]
    asked = {name for key in keys for name in _fitting(key, sizes)}
    skipped = [k for k, size in sizes.items() if wanted and size > ALWAYS_READ and k not in asked]
    total = sum(sizes.values()) - sum(sizes[name] for name in skipped)
    if total > SIZE_LIMIT and len(sizes) > 1 and not wanted:
        cause = f"With {max(sizes, key=sizes.__getitem__)}, its arrays are beyond the limit"
        raise InputError(f"{cause} of {SIZE_LIMIT >> 30} GiB. Pick some with {option('variable')}.")
    check_size(total, "Its content")
    return dict.fromkeys(skipped, Unread("is large, and was not asked for"))


def choose_arrays(
    numeric: Arrays,
    axes: Collection[str],
    unread: Mapping[str, Unread],
    parts_among: Callable[[Arrays], Arrays],
    options: Options,
) -> Arrays:
    """Choose the arrays that the option variable names, or the only ones that can be meant.

    `parts_among` picks the arrays that are named as the parts of complex ones, if any are.
    """
    large = {k: v for k, v in numeric.items() if v.size > SMALL and k not in axes}
    if wanted := options.listed("variable"):
        chosen = {k: numeric[k] for each in wanted for k in _named(each, numeric, large, unread)}
        return parts_among(chosen) or chosen
    found = {name: array for name, array in large.items() if np.iscomplexobj(array)}
    # A magnitude or a phase may rise all along, as an axis does.
    found = found or parts_among({k: v for k, v in numeric.items() if v.size > SMALL}) or large
    for name, each in unread.items():
        if not found:
            raise InputError(f"{name} {each.cause}.")
        warn(f"Not read: {name} {each.cause}.")
    if not found:
        remedy = "Save the FRFs as a plain complex array; objects are never loaded."
        raise InputError(f"It holds no responses ({described(numeric) or 'no numbers'}). {remedy}")
    is_one = len({INDEX.sub("", name) for name in found}) == 1
    if not (is_one or parts_among(found) or _are_records(found, options)):
        ways = f"a name, a list or a pattern{_patterns(found)}"
        raise InputError(f"It holds {described(found)}. Choose with {option('variable')}: {ways}.")
    return found


def _named(wanted: str, numeric: Arrays, large: Arrays, unread: Mapping[str, Unread]) -> list[str]:
    exact = wanted if wanted in numeric else wanted.strip("/").replace("/", ".")
    if exact in numeric and numeric[exact].size > 1:
        return [exact]
    names = _fitting(wanted, [*large, *unread])
    for name in (each for each in names if each in unread):
        raise InputError(f"{name} {unread[name].cause}.")
    if not names:
        raise InputError(f"It has no array {wanted!r}, but {described(large or numeric)}.")
    return [name for name in names if np.iscomplexobj(large[name])] or names


def _are_records(found: Arrays, options: Options) -> bool:
    """Tell whether real arrays are a recording's channels: of one length, or one is a force."""
    real = not any(map(np.iscomplexobj, found.values()))
    vectors = all(array.size == max(array.shape) for array in found.values())
    has_force = options.wants_frfs or any(has(name, FORCES | INPUTS) for name in found)
    lengths = Counter(max(array.shape) for array in found.values())
    # Hits of different lengths still have a force and a response of each.
    alike = len(lengths) == 1 or (vectors and has_force and min(lengths.values()) > 1)
    return real and (vectors or has_force) and alike


def _patterns(found: Arrays) -> str:
    families = Counter(LAST_NUMBER.sub("*", name) for name in found)
    patterns = [repr(pattern) for pattern, count in families.items() if count > 1]
    return f", such as {' or '.join(patterns[:6])}" if patterns else ""
