"""From the columns of a table to traces: which one is the axis, and where it starts again."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, starmap

import numpy as np

from ...data import parse
from ...errors import InputError
from .axes import is_counter, kind_of, si_factor, unit_in
from .shapes import is_even, looks_like_axis
from .stated import Axis, Block, OnlyAnAxis, Trace
from .words import ANY_AXIS, PARTS, RADIANS, has, only

SHORTEST_PIECE = 16  # rows between two starts of the axis; fewer are a fault, and no new record


def likely_axis(numbers: Sequence[np.ndarray], has_headings: bool) -> int | None:
    """Find the column whose values look like the axis. Under headings, it need not be first."""
    if len(numbers) > 2 and is_counter(numbers[0]) and is_even(numbers[1]):
        return 1
    if looks_like_axis(numbers[0]):
        return 0
    even = (k for k, each in enumerate(numbers) if is_even(each) and not is_counter(each))
    return next(even, None) if has_headings else None


def blocks_of(columns: Block, likely: int | None) -> list[Block]:
    """Take the axis out of the `columns`, whose own axis holds what is stated beside them.

    A column that is named as an axis beats the `likely` one. Each new start of the axis, as with
    each hit, begins another block.
    """
    headed = [_as_axis(each, Axis()) for each in columns]
    named = [k for k, each in enumerate(columns) if _is_named_axis(each, headed[k], first=k == 0)]
    proper = [k for k in named if kind_of(headed[k]) != "counter"]
    at = next((k for k in (*proper, likely, *named) if k is not None), None)
    counter = [0] if at and is_counter(columns[0].values) else []
    traces = [each for k, each in enumerate(columns) if k not in (at, *named, *counter)]
    if at is None:
        return [traces]
    axis, values = _as_axis(columns[at], columns[at].axis), columns[at].values
    if not traces:
        raise OnlyAnAxis(replace(axis, values=values))
    if kind_of(axis) == "time":  # a logger adds counters and clocks of its own
        ramps = [t for t in traces if (si_factor(t.unit) or not t.unit) and is_even(t.values)]
        traces = [each for each in traces if each not in ramps] or traces
    for other in (columns[k] for k in proper[1:]):
        if not np.allclose(_in_si(other), _in_si(columns[at]), rtol=1e-4, atol=0):
            raise InputError(f"The grids differ in the column {other.name!r}. Export one per file.")
    starts = [*np.flatnonzero(values == values[0]).tolist(), len(values)]
    if len(starts) < 3 or min(np.diff(starts)) < SHORTEST_PIECE:
        starts = [0, len(values)]
    blocks = []
    for cut in starmap(slice, pairwise(starts)):
        own = replace(axis, values=values[cut], rows=None if axis.rows is None else axis.rows[cut])
        blocks.append([replace(each, values=each.values[cut], axis=own) for each in traces])
    return blocks


def _as_axis(column: Trace, stated: Axis) -> Axis:
    """Read a column's name and unit as an axis. A remark, as in "Time (relative)", is no unit."""
    text = f"{column.name} {column.unit}".strip()
    if not (unit := unit_in(column.unit)) and parse(column.unit) and column.unit != "1":
        unit = column.unit
    unit = unit or ("" if unit_in(column.name) else stated.unit)
    return replace(stated, name=column.name if unit else text, unit=unit)


def _is_named_axis(column: Trace, heading: Axis, first: bool) -> bool:
    """Tell whether a column is named as an axis, and either looks like one or heads the table.

    A name alone does not do, as "Time delay [g]" shows. Nor does the rad of a falling phase.
    """
    if column.role or not kind_of(heading) or (heading.unit and not si_factor(heading.unit)):
        return False
    if has(column.name, PARTS["phase"] - RADIANS) and not has(column.name, ANY_AXIS):
        return False
    heads_table = first and np.isrealobj(column.values) and only(column.name, ANY_AXIS)
    return looks_like_axis(column.values) or heads_table


def _in_si(column: Trace) -> np.ndarray:
    return column.values * (si_factor(unit_in(f"{column.name} {column.unit}")) or 1)
