"""What only its own program can tell of a file's arrays: DoFs, scales and kinds of function."""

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
    """SigLab has xcmeas(reference, response) in volts, and each channel's unit per volt."""

    @cache
    def side(number: str) -> tuple[Channel, float]:
        on, scale, unit = (
            arrays.get(f"SLm.scmeas{{{number}}}.{key}", np.empty(0))
            for key in ("eu_on_off", "eu_val", "eu_string")
        )
        if not (on.any() and scale.size == 1):
            return Channel(node=int(number), unit="V" * on.size), 1
        text = "".join(map(str, unit.ravel())).strip()
        return Channel("", int(number), 0, text, quantity_of(text)), float(scale)

    blocks = []
    for found in filter(None, map(SIGLAB_FRF.fullmatch, arrays)):
        values, hertz = arrays[found[0]], arrays.get("SLm.fdxvec", np.empty(0))
        if values.size > 1 and values.shape == hertz.shape and np.iscomplexobj(values):
            (output, above), (input, below) = side(found[3]), side(found[2] or "1")
            coherence = arrays.get(f"{found[1]}.coh", np.empty(0))
            known = coherence.real if coherence.shape == hertz.shape else None
            axis, extras = (
                Axis(unit="Hz", values=hertz.astype(float, copy=False)),
                {"coherence": known},
            )
            frf = Trace(
                values.astype(complex, copy=False),
                axis,
                scale=above / below,
                sides=(output, input),
                extras=extras,
            )
            blocks.append([frf])
    return blocks


def sdynpy_traces(arrays: Arrays) -> list[Block]:
    """SDynPy has a record per function, with its values, its DoFs, and its axis or a step."""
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
        sides = [Channel("", *dof) for dof in dofs] + [Channel()]
        if "abscissa" in fields:
            abscissa = record["abscissa"]
        elif abscissa is None:
            abscissa = arrays["abscissa_start"] + arrays["abscissa_step"] * np.arange(len(values))
        title = "\n".join(str(record[name]) for name in fields if name.startswith("comment"))
        axis = Axis(unit="Hz" if kind > 1 or np.iscomplexobj(values) else "s", values=abscissa)
        extras = {"title": title.rstrip()}
        blocks.append(
            [Trace(values, axis, role="signal", sides=(sides[0], sides[1]), extras=extras)]
        )
    return blocks
