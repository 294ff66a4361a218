"""The one place that turns what a file states into curves.

It has one order of precedence, and a weaker source never overrides a stronger one:

1. the user's option,
2. what the file states: a unit, a scale, a start or a step,
3. whole words of a name,
4. the values themselves.

`axes.py` and `parts.py` follow it, and tell of each conclusion from 3 or 4 with `guess`.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...data import COMPANIONS, Channel
from ..options import Options
from .axes import ResolvedAxis, resolve_axis, step_of
from .curves import Curve
from .labels import channels, quantity_of, split_unit
from .parts import responses_in
from .stated import Block, Trace


def to_curves(blocks: list[Block], source: Path, options: Options) -> list[Curve]:
    """Make a curve of each response among the traces in the `blocks` of one file."""
    curves: list[Curve] = []
    model: Trace | None = None
    for block in blocks:
        responses = responses_in([_scaled(each) for each in block], options)
        # Many formats repeat one axis for each response. It is resolved, and held, only once.
        if not (model and _share_axis(responses[0], model)):
            resolved = resolve_axis(responses[0].values, block[0].axis, options)
            # Only its own values show a response to be a whole FFT, whose lines are picked.
            model = responses[0] if isinstance(resolved.lines, slice) else None
        curves += _as_curves(responses, resolved, source)
    return curves


def _share_axis(one: Trace, other: Trace) -> bool:
    alike = (len(one.values), one.values.dtype) == (len(other.values), other.values.dtype)
    return alike and one.axis.equals(other.axis)


def _as_curves(responses: Block, resolved: ResolvedAxis, source: Path) -> list[Curve]:
    lines, abscissa, metadata = resolved
    names = [each.name for each in responses]
    if not all(names) or len(set(names)) == 1 < len(names):
        names = [str(k) if len(names) > 1 else "" for k in range(1, len(names) + 1)]
    curves = []
    for name, each in zip(names, responses, strict=True):
        extras = {"title": "" if each.sides else each.name, **each.extras}
        extras |= {k: extras[k][lines] for k in COMPANIONS if extras.get(k) is not None}
        if extras.get("window_decay") and (own := each.axis.values) is not None and step_of(own):
            extras["window_decay"] *= float(step_of(abscissa) / step_of(own))  # by the option step
        if (group := extras.pop("group", "")) and np.iscomplexobj(each.values):  # such as its sheet
            name = name if channels(name, "")[0].direction else f"{group} {name}".strip()
        sides = _with_unit(each.sides, each.unit) if each.sides else channels(name, each.unit)
        values, rows = each.values[lines], each.axis.rows
        extras["rows"] = None if rows is None else rows[lines]
        curves.append(Curve(values, abscissa, *sides, source, file_metadata=metadata, **extras))
    return curves


def _scaled(trace: Trace) -> Trace:
    if (trace.scale, trace.offset) == (1, 0):
        return trace
    values = trace.values.astype(np.result_type(trace.values, float)) * trace.scale + trace.offset
    return replace(trace, values=values, scale=1, offset=0)


def _with_unit(sides: tuple[Channel, ...], unit: str) -> tuple[Channel, Channel]:
    """Share the `unit` out to the output and the input. A side that has its own keeps it."""
    if not unit:
        return sides[0], sides[1]
    output, input = (
        side if side.unit or not own else replace(side, unit=own, quantity=quantity_of(own))
        for side, own in zip(sides, split_unit(unit), strict=True)
    )
    return output, input
