"""What only its own program can tell of a file's arrays: DoFs, scales and kinds of function."""

import re
from pathlib import Path

import numpy as np

from ..dataset import DIRECTIONS, Channel
from ..errors import InputError
from .beside import Arrays
from .curves import Curve
from .labels import channel, quantity_of

SIGLAB_FRF = re.compile(r"(SLm\.xcmeas\{(?:(\d+),)?(\d+)\})\.xfer")
SDYNPY_KINDS = (0, 1, 4, 5)  # as in UFF: general, time record, FRF and transmissibility


def siglab_curves(arrays: Arrays, path: Path) -> list[Curve]:
    """SigLab has xcmeas(reference, response) in volts, and each channel's unit per volt."""

    def side(number: str) -> tuple[Channel, float]:
        on, scale, unit = (
            arrays.get(f"SLm.scmeas{{{number}}}.{key}", np.empty(0))
            for key in ("eu_on_off", "eu_val", "eu_string")
        )
        if not (on.any() and scale.size == 1):
            return Channel(node=int(number), unit="V" * on.size), 1
        text = "".join(map(str, unit.ravel())).strip()
        return Channel("", int(number), 0, text, quantity_of(text)), float(scale)

    curves = []
    for found in filter(None, map(SIGLAB_FRF.fullmatch, arrays)):
        values, hertz = arrays[found[0]], arrays.get("SLm.fdxvec", np.empty(0))
        if values.size > 1 and values.shape == hertz.shape and np.iscomplexobj(values):
            (output, above), (input, below) = side(found[3]), side(found[2] or "1")
            coherence = arrays.get(f"{found[1]}.coh", np.empty(0))
            known = coherence.real if coherence.shape == hertz.shape else None
            frf = values.astype(complex) * above / below
            curves.append(Curve(frf, hertz.astype(float), output, input, path, coherence=known))
    return curves


def sdynpy_curves(arrays: Arrays, path: Path) -> list[Curve]:
    """SDynPy has a record per function, with its values, its DoFs, and its axis or a step."""
    records = arrays.get("data", np.empty(0)).ravel()
    fields = records.dtype.names or ()
    if not ({"ordinate", "coordinate"} <= set(fields) and "function_type" in arrays):
        return []
    if (kind := arrays["function_type"].tolist()) not in SDYNPY_KINDS:
        raise InputError(f"It holds SDynPy functions of type {kind}. Save the FRFs or the records.")
    curves = []
    for record in records:
        values, dofs = record["ordinate"], np.atleast_1d(record["coordinate"]).tolist()
        if any(abs(direction) >= len(DIRECTIONS) for _, direction in dofs):
            raise InputError("A direction is none of X, Y, Z or a rotation. Save only such DoFs.")
        sides = [Channel("", *dof) for dof in dofs] + [channel("")]
        if "abscissa" in fields:
            abscissa = record["abscissa"]
        else:
            abscissa = arrays["abscissa_start"] + arrays["abscissa_step"] * np.arange(len(values))
        title = "\n".join(str(record[name]) for name in fields if name.startswith("comment"))
        curves.append(Curve(values, abscissa, sides[0], sides[1], path, title.rstrip()))
    return curves
