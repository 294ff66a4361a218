"""Channels from the free text of headers."""

import re
from dataclasses import replace

from ..dataset import DIRECTIONS, Channel

FORCE = 13
QUANTITIES = {
    8: r"[mµuc]?m|in",
    11: r"([mµuc]?m|in)/s",
    12: r"([mc]?m|in)/s(ec)?(\^?2|²|/s)|g",
    FORCE: r"k?n|newtons?|lbf?",
}
DOF = re.compile(r"(?:(.*) )?(-?\d{1,9})(?::?([-+])(R?[XYZ])|:?(R?[XYZ])([-+]?))?")
RATIO = re.compile(r"(?:\((.+)\)|(.+))/(k?N|lbf|Nm|V)")
FORCE_NAME = re.compile(r"force|hammer|kraft|força|forca|fuerza", re.IGNORECASE)


def quantity_of(unit: str) -> int:
    matches = (code for code, units in QUANTITIES.items() if re.fullmatch(units, unit.lower()))
    return next(matches, 0)


def is_force(channel: Channel) -> bool:
    return channel.quantity == FORCE or bool(FORCE_NAME.search(channel.label))


def channel(label: str, unit: str = "") -> Channel:
    """The inverse of `Channel.label`. It also knows the spellings 12:+Z and 12Z+."""
    named = Channel(label, unit=unit, quantity=quantity_of(unit))
    if not (found := DOF.fullmatch(label)):
        return named
    name, node, before, axis, other_axis, after = found.groups("")
    direction = DIRECTIONS.index(axis or other_axis) * (-1 if "-" in (before, after) else 1)
    if str(int(node)) != node or not (int(node) or direction):
        return named
    return replace(named, name=name, node=int(node), direction=direction)


def channels(label: str, unit: str) -> tuple[Channel, Channel]:
    """The inverse of `Dataset.label` and `Dataset.unit`."""
    label = re.sub(r"(?<=[XYZ+-])/(?=\d+:?[-+]?R?[XYZ][-+]?$)", " / ", label)  # 2+Z/1+Z
    output, _, input = label.rpartition(" / ") if " / " in label else (label, "", "")
    ratio = RATIO.fullmatch(unit)
    above, below = (ratio[1] or ratio[2].strip("?"), ratio[3]) if ratio else (unit, "")
    return channel(output, above), channel(input, below)
