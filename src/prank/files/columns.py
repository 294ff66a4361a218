"""From named columns of numbers to curves: the one way for every kind of table."""

import re
from pathlib import Path

import numpy as np

from ..dataset import LINE_NUMBERS, ORDERS
from ..errors import InputError, warn
from .axes import (
    AXIS_UNIT,
    HERTZ,
    NO_AXIS,
    axis_factor,
    is_counter,
    looks_like_axis,
    settle,
    spelt,
    unit_in,
)
from .beside import Beside
from .curves import Curve
from .headings import AXES, Heading, headings
from .labels import channel, channels, is_force
from .options import Options
from .parts import (
    ASK_FOR_LAYOUT,
    Column,
    layout_from_numbers,
    looks_magnitude_only,
    to_complex,
    with_roles,
)

LEAST_LINE_STEP = 0.02  # an unnamed axis with finer steps is more likely seconds than Hz
ONLY_SPECTRA = {"imag", "phase", "coherence"}


def from_columns(
    numbers: np.ndarray, preamble: list[list[str]], beside: Beside, path: Path, options: Options
) -> list[Curve]:
    """`numbers` is (columns, rows), and `preamble` has the rows of text above them."""
    counted = len(numbers) > 2 and is_counter(numbers[0]) and _is_even(numbers[1])
    at = 1 if counted else 0 if looks_like_axis(numbers[0]) else None
    if at is None and preamble:  # under headings, the order of the columns is free
        at = next(
            (k for k, each in enumerate(numbers) if _is_even(each) and not is_counter(each)), None
        )
    columns = list(zip(headings(preamble, len(numbers), at), numbers, strict=True))[counted:]
    named = next((k for k, (title, _) in enumerate(columns) if title.role in AXES), None)
    axis = (
        None
        if named is None and at is None
        else columns.pop((at or 0) - counted if named is None else named)
    )
    if named and at == 0 and is_counter(numbers[0]):
        columns.pop(0)
    columns = [each for each in columns if not _is_extra(each, axis)]
    if not columns:
        raise InputError("It has one column. An abscissa and at least one response are needed.")
    starts = np.flatnonzero(axis[1] == axis[1][0]) if axis else [0]
    if axis and len(starts) > 1 and min(np.diff([*starts, numbers.shape[1]])) >= 16:
        # The axis starts again with each hit, or each response.
        pieces = zip(*(np.split(values, starts[1:]) for _, values in (axis, *columns)), strict=True)
        titles = [title for title, _ in (axis, *columns)]
        blocks = (list(zip(titles, piece, strict=True)) for piece in pieces)
        return [c for b in blocks for c in _curves(b[0], b[1:], beside, path, options)]
    return _curves(axis, columns, beside, path, options)


def _is_even(values: np.ndarray) -> bool:
    even = np.linspace(values[0], values[-1], len(values))
    return bool(np.abs(values - even).max() < 0.01 * abs(values[-1] - values[0]))


def _is_extra(column: Column, axis: Column | None) -> bool:
    title, _values = column
    if axis and title.role in AXES:
        own, first = (each * (axis_factor(unit_in(t.text)) or 1) for t, each in (column, axis))
        if not np.allclose(own, first, rtol=1e-4, atol=0):
            raise InputError(
                f"The grids differ: the column {title.text!r} is not the first abscissa again. "
                "Export one grid per file."
            )
    return title.role in (*AXES, "remark")


def _curves(
    axis: Column | None, columns: list[Column], beside: Beside, path: Path, options: Options
) -> list[Curve]:
    unit = (axis and unit_in(axis[0].text)) or beside.text("", AXIS_UNIT)
    kind = axis[0].role if axis else "counter"
    if kind not in AXES and axis_factor(unit):
        kind = "frequency" if spelt(unit) in HERTZ else "time"
    roles = {title.role for title, _ in columns}
    is_spectrum = bool(roles & ONLY_SPECTRA) and options.columns != "time"
    coherences = [each for each in columns if each[0].role == "coherence"]
    forces = [each for each in columns if is_spectrum and _is_force_spectrum(each)]
    columns = [each for each in columns if not any(each is c for c in (*coherences, *forces))]
    if not columns:
        raise InputError("It holds only coherences. Export the FRFs too.")
    layout = options.columns or _layout(kind, axis, columns, beside, options)
    columns = with_roles(columns, layout) if layout else columns
    responses = columns if layout == "time" else to_complex(columns, options)

    numbered = axis is None or (
        is_counter(axis[1]) and (kind == "counter" or (kind not in AXES and layout == "time"))
    )
    stored = None if numbered or not axis else axis[1] * _factor(axis[0], unit)
    values, abscissa = settle(np.array([each for _, each in responses]), stored, options, beside)
    metadata = {"abscissa": ORDERS} if kind == "order" and not options.step else {}
    if abscissa is None and axis and axis[0].text == "Line number":
        abscissa, metadata = axis[1], {"abscissa": LINE_NUMBERS}
    if abscissa is None:
        raise InputError(f"No column holds the times or frequencies. {NO_AXIS}")
    names = [title.name for title, _ in responses]
    if not all(names) or len(set(names)) == 1 < len(names):
        names = [str(k) if len(names) > 1 else "" for k in range(1, len(names) + 1)]
    companions = (_for_each(responses, each, len(abscissa)) for each in (coherences, forces))
    return [
        Curve(row, abscissa, *channels(name, title.unit), path, title.name, metadata, *others)
        for name, (title, _), row, *others in zip(
            names, responses, values, *companions, strict=True
        )
    ]


def _factor(title: Heading, unit: str) -> float:
    if not unit and re.search(r"(?i)omega|ω", title.text):
        warn(f"The axis {title.text!r} is taken as rad/s. If it is in Hz, add [Hz] to its heading.")
        return HERTZ["rad/s"]
    return axis_factor(unit) or 1


def _is_force_spectrum(column: Column) -> bool:
    title, values = column
    return (
        title.role == "signal"
        and bool(re.search("(?i)force|kraft", title.name))
        and "/" not in title.text
        and bool((values >= 0).all())
    )


def _layout(
    kind: str, axis: Column | None, columns: list[Column], beside: Beside, options: Options
) -> str | None:
    """What the columns hold. None where their headings name the parts of complex numbers."""
    roles = {title.role for title, _ in columns}
    if kind == "time" and not roles & ONLY_SPECTRA:
        return "time"
    if roles - {"signal"} and (roles & ONLY_SPECTRA or kind in ("frequency", "order")):
        return None
    if beside.text("", "datatype").lower() == "complex":
        return "real-imag"
    has_force = any(is_force(channel(title.name, title.unit)) for title, _ in columns)
    if kind not in ("frequency", "order") and (has_force or options.wants_frfs):
        return "time"
    if roles - {"signal"}:
        return None
    if looks_magnitude_only(columns):
        raise InputError(
            "No column is negative or named as a phase, so the data looks magnitude-only. "
            f"Export real and imaginary parts, or the phase too. If that is wrong: {ASK_FOR_LAYOUT}"
        )
    coarse = axis and kind != "counter" and np.ptp(axis[1]) >= LEAST_LINE_STEP * len(axis[1])
    if (kind == "frequency" or coarse) and (layout := layout_from_numbers(columns)):
        return layout
    axis_too = "" if axis or options.step or options.rate else f" No column is an axis. {NO_AXIS}"
    raise InputError(
        f"No heading says what its {len(columns)} columns hold. {ASK_FOR_LAYOUT}{axis_too}"
    )


def _for_each(responses: list[Column], found: list[Column], lines: int) -> list[np.ndarray | None]:
    """Each response's own among the `found` columns: by its name, or by its place."""
    by_name = {title.name: values[:lines] for title, values in found}
    if len(by_name) == len(found) and by_name.keys() <= {title.name for title, _ in responses}:
        return [by_name.get(title.name) for title, _ in responses]
    if len(found) == len(responses):
        return [values[:lines] for _, values in found]
    if len(found) == 1 and found[0][0].role != "coherence":
        return [found[0][1][:lines]] * len(responses)
    warn(f"The column {found[0][0].text!r} and its like fit no response, and are left out.")
    return [None] * len(responses)
