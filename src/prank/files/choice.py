"""Choose the responses among the named arrays of a file."""

import re
from collections import defaultdict
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np

from ..errors import InputError
from .beside import Arrays
from .headings import heading
from .options import Options
from .parts import to_complex

PARTS = ("real", "imag", "magnitude", "db", "phase")
INDEX = re.compile(r"\{[\d,]+\}")


def natural_key(path: Path | str) -> list[str | int]:
    """Sorts point2 before point10."""
    return [int(part) if k % 2 else part for k, part in enumerate(re.split(r"(\d+)", str(path)))]


def described(arrays: Arrays) -> str:
    shown = list(arrays.items())[:12]
    return ", ".join(f"{k} = {v.item():g}" if v.size == 1 else f"{k} {v.shape}" for k, v in shown)


def choose_arrays(numeric: Arrays, axes: Arrays, options: Options) -> Arrays:
    """Those that the option variable names, or else the only ones that can be meant."""
    large = {name: array for name, array in numeric.items() if array.size > 3 and name not in axes}
    if wanted := options.listed("variable"):
        chosen = {name: numeric[name] for each in wanted for name in _named(each, numeric, large)}
        return _joined(chosen, options) or chosen
    found = {name: array for name, array in large.items() if np.iscomplexobj(array)}
    # A magnitude or a phase may rise all along, as an axis does.
    found = found or _joined({k: v for k, v in numeric.items() if v.size > 3}, options) or large
    if not found:
        raise InputError(
            f"It holds no responses, only: {described(numeric) or 'no numeric array'}. "
            "Save the FRFs as a plain complex array; objects are never loaded."
        )
    if len({INDEX.sub("", name) for name in found}) > 1 and not _are_records(found, options):
        raise InputError(
            f"It holds {described(found)}. Choose with the option variable: a name, a list or a "
            f"pattern{_patterns(found)}."
        )
    return found


def _named(wanted: str, numeric: Arrays, large: Arrays) -> list[str]:
    """By its path or the end of it, as a cell array or a struct, or by a pattern."""
    wanted = wanted if wanted in numeric else wanted.strip("/").replace("/", ".")
    if wanted in numeric and numeric[wanted].size > 1:
        return [wanted]
    patterns = (wanted, f"*.{wanted}", f"{wanted}.*")
    for pattern in patterns:
        names = [
            k for k in large if fnmatchcase(k, pattern) or fnmatchcase(INDEX.sub("", k), pattern)
        ]
        if any(np.iscomplexobj(large[name]) for name in names):
            names = [name for name in names if np.iscomplexobj(large[name])]
        if names:
            return sorted(names, key=natural_key)
    raise InputError(f"It has no array {wanted!r}, but {described(large or numeric)}.")


def _joined(arrays: Arrays, options: Options) -> Arrays:
    """Complex arrays from those named as their parts, if any is named as a phase or imaginary."""
    columns = [
        (heading([name]), array) for name, array in arrays.items() if not np.iscomplexobj(array)
    ]
    parts = [  # freq_rad is no phase
        (title, array)
        for title, array in columns
        if title.role in PARTS
        and heading([title.text], is_axis=True).role not in ("frequency", "order")
    ]
    if not {"imag", "phase"} & {title.role for title, _ in parts} or len(parts) < 2:
        return {}
    return {title.text: values for title, values in to_complex(parts, options)}


def _are_records(found: Arrays, options: Options) -> bool:
    """Real arrays that share their length are the channels of one recording."""
    real = not any(map(np.iscomplexobj, found.values()))
    vectors = all(array.size == max(array.shape) for array in found.values())
    has_force = options.wants_frfs or "u" in found or any(re.search("(?i)force", k) for k in found)
    return real and (vectors or has_force) and len({max(a.shape) for a in found.values()}) == 1


def _patterns(found: Arrays) -> str:
    families = defaultdict(list)
    for name in found:
        families[re.sub(r"\d+(?=\D*$)", "*", name)].append(name)
    patterns = [repr(pattern) for pattern, names in families.items() if len(names) > 1]
    return f", such as {' or '.join(patterns[:6])}" if patterns else ""
