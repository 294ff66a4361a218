"""Give the channels the unit that the user names. It is a label, and converts no value."""

from dataclasses import replace

import numpy as np

from ...data import Channel, parse
from ...errors import option, warn
from .curves import Curve
from .labels import FORCE, QUANTITIES, is_same_unit, quantity_of, split_unit


def with_given_unit(curves: list[Curve], unit: str, forces: list[bool]) -> list[Curve]:
    """Label the `curves` with a unit such as "g/N", or only one side with "g" or "N".

    `forces` tells which curves are time records of a force. These take the unit below the line.
    """
    above, below = _sides_of(unit.strip())
    if unknown := [each for each in (above, below) if each and not parse(each)]:
        warn(f"The unit {unknown[0]!r} is not known. It is kept as a label, and never converted.")
    overridden: dict[str, None] = {}

    def labelled(channel: Channel, new: str) -> Channel:
        if not new:
            return channel
        quantity = quantity_of(new)
        if channel.unit and not is_same_unit(channel.unit, new):
            overridden[f"{channel.unit!r} by {new!r}"] = None
        elif not quantity:
            quantity = channel.quantity
        elif channel.quantity in QUANTITIES and channel.quantity != quantity:
            overridden[f"a quantity like {QUANTITIES[channel.quantity]!r} by {new!r}"] = None
        return replace(channel, unit=new, quantity=quantity)

    found = []
    for curve, is_force in zip(curves, forces, strict=True):
        if np.iscomplexobj(curve.values) or (above and not any(forces)):
            sides = above, below
        else:
            sides = below if is_force or not any(forces) else above, ""
        output, input = map(labelled, (curve.output, curve.input), sides)
        found.append(replace(curve, output=output, input=input))
    if overridden:
        change = f"overrides what the file states: {', '.join(overridden)}"
        warn(f"{option('unit').capitalize()} {change}. The values are not converted.")
    return found


def _sides_of(unit: str) -> tuple[str, str]:
    """Split a unit into those of the response and of the reference. A lone force is the latter."""
    if quantity_of(unit) == FORCE:
        return "", unit
    if (sides := split_unit(unit))[1]:
        return sides
    for at in (k for k, sign in enumerate(unit) if sign == "/"):  # such as g/g
        above, below = (_unbracketed(each.strip()) for each in (unit[:at], unit[at + 1 :]))
        if parse(above) and quantity_of(below):
            return above, below
    per_force = (own for own in QUANTITIES.values() if is_same_unit(unit, f"({own})/N"))  # 1/kg
    return next(((own, "N") for own in per_force), (unit, ""))


def _unbracketed(unit: str) -> str:
    return unit[1:-1] if unit.startswith("(") and parse(unit[1:-1]) else unit
