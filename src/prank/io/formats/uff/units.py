"""Unit systems (data set 164), which hold for the functions that follow them."""

import re
from dataclasses import replace

import numpy as np

from ....data import ABOUT, ALONG, Channel, system_factors
from ....errors import InputError
from ...interpretation.curves import Curve

UNITS_SET = 164


def in_one_system(curves: list[Curve]) -> list[Curve]:
    """Convert all curves to the unit system of the first. Note each factor for writing back."""
    systems = [tuple((each.uff_set or {}).get("units", ())[:3]) for each in curves]
    if len(set(systems)) == 1:
        return curves
    factors = {lines: _factors(lines) for lines in set(systems)}
    converted = []
    for curve, system in zip(curves, systems, strict=True):
        ratios = factors[systems[0]] / factors[system]
        if not np.allclose(ratios, 1, rtol=1e-6):
            if not (system and systems[0]) or (powers := _powers(curve)) is None:
                both = f"{curves[0].place} and {curve.place} have different unit systems"
                raise InputError(f"{both}, and state too little to convert. Export them alike.")
            scale = float(np.prod(ratios**powers))
            assert curve.uff_set is not None
            curve.uff_set["scale"] = scale
            values = curve.values * scale
            curve = replace(curve, values=values, force_spectrum=None, uncertainty=None)
        converted.append(curve)
    return converted


def _factors(lines: tuple[str, ...]) -> np.ndarray:
    """Return what a length and a force are divided by to give SI units."""
    if (factors := system_factors(lines) if lines else np.ones(2)) is None:
        raise InputError("A data set 164 has no valid factors. Export the file again.")
    return factors


def _powers(curve: Curve) -> np.ndarray | None:
    header = (curve.uff_set or {})["header"]
    above, below = _of_side(curve.output, header[9]), _of_side(curve.input, header[10])
    below = below if np.iscomplexobj(curve.values) else (0, 0)
    return None if above is None or below is None else np.subtract(above, below)


def _of_side(channel: Channel, record: str) -> tuple[int, ...] | None:
    if channel.unit:  # a unit in words takes precedence over the system
        return 0, 0
    stated = tuple(map(int, re.findall(r"-?\d+", record[:25])[1:3]))
    if len(stated) == 2 and (channel.quantity == 1 or (any(stated) and not channel.direction)):
        return stated
    return (ABOUT if channel.is_rotation else ALONG).get(channel.quantity)
