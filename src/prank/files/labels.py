"""Channels and axes from the free text of headers."""

import re
from dataclasses import replace

import numpy as np

from ..dataset import DIRECTIONS, Channel

FORCE = 13
QUANTITIES = {
    8: r"[mµuc]?m|in",
    11: r"([mµuc]?m|in)/s",
    12: r"([mc]?m|in)/s(\^?2|²|/s)|g",
    FORCE: r"k?n|newtons?|lbf?",
}
DOF = re.compile(r"(?:(.*) )?(-?\d{1,9})(?::?([-+])(R?[XYZ])|:?(R?[XYZ])([-+]?))?")
RATIO = re.compile(r"(?:\((.+)\)|(.+))/(k?N|lbf|Nm|V)")
TO_HZ_OR_SECONDS = {
    "khz": 1e3,
    "rad/s": 0.5 / np.pi,
    "rad/sec": 0.5 / np.pi,
    "ms": 1e-3,
    "us": 1e-6,
}
TO_HZ_OR_SECONDS |= {"rpm": 1 / 60, "cpm": 1 / 60, "msec": 1e-3}


def in_hz_or_seconds(abscissa: np.ndarray, unit: str) -> np.ndarray:
    unit = re.sub("[µμ]", "u", unit.strip("[]() "))
    factor = {"MHz": 1e6, "mHz": 1e-3}.get(unit) or TO_HZ_OR_SECONDS.get(unit.lower(), 1)
    return abscissa * factor


def quantity_of(unit: str) -> int:
    matches = (code for code, units in QUANTITIES.items() if re.fullmatch(units, unit.lower()))
    return next(matches, 0)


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
