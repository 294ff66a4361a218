"""Channels from the free text of headers."""

import math
import re
from dataclasses import replace

from ...data import DIRECTIONS, Channel, conversion
from .words import FORCES, has

FORCE = 13
QUANTITIES = {8: "m", 11: "m/s", 12: "m/s^2", FORCE: "N"}  # by their code in a Universal File
DOF = re.compile(r"(?:(.*) )?(-?\d{1,9})(?::?([-+])(R?[XYZ])|:?(R?[XYZ])([-+]?))?")
TIGHT_RATIO = re.compile(r"(?<=[XYZ+-])/(?=\d+:?[-+]?R?[XYZ][-+]?$)")  # 2+Z/1+Z


def quantity_of(unit: str) -> int:
    """Return the UFF code of the quantity that has this unit, or 0 if it is not known."""
    return next((code for code, own in QUANTITIES.items() if conversion(unit, own)), 0)


def is_same_unit(one: str, other: str) -> bool:
    """Tell whether two texts are spellings of one unit."""
    return math.isclose(conversion(one, other) or 0, 1)


def is_force(channel: Channel) -> bool:
    """Tell whether a channel is a force: by its quantity, or by its name if it states none."""
    known = channel.quantity in QUANTITIES
    return channel.quantity == FORCE if known else has(channel.label, FORCES)


def channel(label: str, unit: str = "") -> Channel:
    """Parse what `Channel.label` writes, and also the spellings 12:+Z and 12Z+."""
    named = Channel(label, unit=unit, quantity=quantity_of(unit))
    if not (found := DOF.fullmatch(label)):
        return named
    name, node, before, axis, other_axis, after = found.groups("")
    direction = DIRECTIONS.index(axis or other_axis) * (-1 if "-" in (before, after) else 1)
    if str(int(node)) != node or not (int(node) or direction):
        return named
    return replace(named, name=name, node=int(node), direction=direction)


def split_unit(unit: str) -> tuple[str, str]:
    """Split what `Dataset.unit` writes into the unit of the output and that of the input."""
    above, slash, below = unit.rpartition("/")
    if not (slash and any(conversion(below, each) for each in ("N", "Nm", "V"))):
        return unit, ""
    is_bracketed = above.startswith("(") and above.endswith(")")
    return above[1:-1] if is_bracketed else above.strip("?"), below


def channels(label: str, unit: str) -> tuple[Channel, Channel]:
    """Parse what `Dataset.label` and `Dataset.unit` write into an output and an input."""
    label = TIGHT_RATIO.sub(" / ", label)
    output, _, input = label.rpartition(" / ") if " / " in label else (label, "", "")
    above, below = split_unit(unit)
    return channel(output, above), channel(input, below)
