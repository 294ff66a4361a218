"""Read the DoFs, scales and kinds of function in the arrays that SigLab and SDynPy save."""

import re
from functools import cache

import numpy as np

from ...data import DIRECTIONS, Channel
from ...errors import InputError
from ..interpretation.labels import quantity_of
from ..interpretation.stated import Arrays, Axis, Block, Trace

SIGLAB_FRF = re.compile(r"(SLm\.xcmeas\{(?:(\d+),)?(\d+)\})\.xfer")
SDYNPY_KINDS = (0, 1, 4, 5)  # as in UFF: general, time record, FRF and transmissibility


def siglab_traces(arrays: Arrays) -> list[Block]:
    """Read SigLab's xcmeas(reference, response), in volts, and each channel's unit per volt."""

    @cache
    def side(number: str) -> tuple[Channel, float]:
        keys = (f"SLm.scmeas{{{number}}}.{key}" for key in ("eu_on_off", "eu_val", "eu_string"))
        on, scale, unit = (arrays.get(key, np.empty(0)) for key in keys)
        if not (on.any() and scale.size == 1):
            return Channel(node=int(number), unit="V" if on.size else ""), 1
        text = "".join(map(str, unit.ravel())).strip()
        return Channel("", int(number), 0, text, quantity_of(text)), float(scale)

    blocks = []
    for found in filter(None, map(SIGLAB_FRF.fullmatch, arrays)):
        values, hertz = arrays[found[0]], arrays.get("SLm.fdxvec", np.empty(0))
        if values.size > 1 and values.shape == hertz.shape and np.iscomplexobj(values):
            (output, above), (input, below) = side(found[3]), side(found[2] or "1")
            coherence = arrays.get(f"{found[1]}.coh", np.empty(0))
            known = coherence.real if coherence.shape == hertz.shape else None
            axis = Axis(unit="Hz", values=hertz.astype(float, copy=False))
            frf, sides = values.astype(complex, copy=False), (output, input)
            extras = {"coherence": known}
            blocks.append([Trace(frf, axis, scale=above / below, sides=sides, extras=extras)])
    return blocks


def sdynpy_traces(arrays: Arrays) -> list[Block]:
    """Read SDynPy's record of each function: its values, its DoFs, and its axis or a step."""
    records = arrays.get("data", np.empty(0)).ravel()
    fields = records.dtype.names or ()
    if not ({"ordinate", "coordinate"} <= set(fields) and "function_type" in arrays):
        return []
    if (kind := arrays["function_type"].tolist()) not in SDYNPY_KINDS:
        raise InputError(f"It holds SDynPy functions of type {kind}. Save the FRFs or the records.")
    blocks, abscissa = [], None
    for record in records:
        values, dofs = record["ordinate"], np.atleast_1d(record["coordinate"]).tolist()
        if any(abs(direction) >= len(DIRECTIONS) for _, direction in dofs):
            raise InputError("A direction is none of X, Y, Z or a rotation. Save only such DoFs.")
        output, input, *_ = [Channel("", *dof) for dof in dofs] + [Channel()]
        if "abscissa" in fields:
            abscissa = record["abscissa"]
        elif abscissa is None:
            abscissa = arrays["abscissa_start"] + arrays["abscissa_step"] * np.arange(len(values))
        title = "\n".join(str(record[name]) for name in fields if name.startswith("comment"))
        axis = Axis(unit="Hz" if kind > 1 or np.iscomplexobj(values) else "s", values=abscissa)
        extras = {"title": title.rstrip()}
        blocks.append([Trace(values, axis, role="signal", sides=(output, input), extras=extras)])
    return blocks
