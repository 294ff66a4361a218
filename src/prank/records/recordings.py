"""Sort time records into recordings, and each recording into its forces and its responses."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from itertools import groupby

import numpy as np

from ..dataset import Channel
from ..errors import InputError, warn
from ..files.curves import Curve
from ..files.labels import FORCE, FORCE_NAME
from .pulses import is_impact, looks_like_impact

# As in system identification, u drives y.
INPUT, OUTPUT = (re.compile(rf"(?i)({names})([\d_ ].*)?") for names in ("u|input", "y|output"))


@dataclass(frozen=True)
class Recording:
    """Channels that were sampled together: one hit, or one run of the shakers."""

    number: int
    forces: list[Curve]
    responses: list[Curve]

    @property
    def records(self) -> np.ndarray:
        """(channels, samples), with the forces first."""
        return np.array([each.values for each in (*self.forces, *self.responses)], float)

    @property
    def name(self) -> str:
        return f"hit {self.number} (in {self.forces[0].source.name})"


def split_recordings(curves: list[Curve]) -> list[list[Curve]]:
    """A new one begins with each file, and wherever its first channel, or a hammer, comes again."""
    found: list[list[Curve]] = []
    for curve in curves:
        if not found or found[-1][0].source != curve.source or _comes_again(curve, found[-1]):
            found.append([])
        found[-1].append(curve)
    return [each for channels in found for each in _by_rows(channels)]


def _comes_again(curve: Curve, earlier: list[Curve]) -> bool:
    first = earlier[0]
    same = (curve.output, curve.input) == (first.output, first.input)
    unnamed = not curve.output.label and curve.title != first.title
    forces = curve.output.quantity == first.output.quantity == FORCE
    roving = forces and earlier[-1].output.quantity != FORCE and is_impact(curve.values)
    return (same and not unnamed) or roving


def _by_rows(channels: list[Curve]) -> list[list[Curve]]:
    """Arrays named force and response, each with a row per hit."""
    rows = defaultdict(list)
    for curve in channels:
        rows[curve.output.node].append(curve)
    names = {tuple(each.output.name for each in row) for row in rows.values()}
    hit_in_each = (any(looks_like_impact(each.values) for each in row) for row in rows.values())
    if len(rows) < 2 or len(names) > 1 or len(set(*names)) < 2 or not all(hit_in_each):
        return [channels]
    return [[replace(c, output=replace(c.output, node=0)) for c in row] for row in rows.values()]


def side_by_side(found: list[list[Curve]]) -> list[list[Curve]] | None:
    """The recordings if each file holds some of the channels of all of them."""
    if all(len(each) == 1 for each in found):
        return [[each[0] for each in found]]
    files = [list(group) for _, group in groupby(found, lambda each: each[0].source)]
    labels = [each.output.label for file in files for each in file[0]]
    apart = len(files) > 1 and len(set(labels)) == len(labels) and len(set(map(len, files))) == 1
    only_forces = any(len(_by_name(file[0], labels)) == len(file[0]) for file in files)
    return (
        [[c for part in parts for c in part] for parts in zip(*files, strict=True)]
        if apart and only_forces
        else None
    )


def cubes_as_hits(curves: list[Curve]) -> list[Curve]:
    """A real 3-D array is (hits, channels, samples) if each of its rows holds an impact."""
    relabelled = []
    for _, group in groupby(curves, lambda each: (each.source, each.in_cube, each.output.name)):
        cube = list(group)
        rows = (row for _, row in groupby(cube, lambda each: each.output))
        real = cube[0].in_cube and not np.iscomplexobj(cube[0].values)
        if real and all(any(looks_like_impact(each.values) for each in row) for row in rows):
            cube = [
                replace(c, output=replace(c.output, node=c.input.node or 1), input=Channel())
                for c in cube
            ]
        relabelled += cube
    return relabelled


def find_forces(channels: list[Curve], wanted: list[str]) -> list[Curve]:
    """By the option, or else by their unit, their name or a hammer's pulse."""
    names = ", ".join(f"{k} {each.output.label!r}" for k, each in enumerate(channels[:12], 1))
    if wanted:
        picks = [_picked(channels, text) for text in wanted]
        if len(wanted) == 1 and not picks[0] and "," in wanted[0]:
            return find_forces(channels, [each.strip() for each in wanted[0].split(",")])
        for text, found in zip(wanted, picks, strict=True):
            if not found:
                raise InputError(f"force={text!r} must pick exactly one of the channels {names}.")
        return list({id(each): each for found in picks for each in found}.values())
    found = _by_name(channels, [each.output.label for each in channels])
    if not found and len(channels) > 1:
        found = [each for each in channels if looks_like_impact(each.values)]
        if len(found) == 1:
            warn(
                f"Channel {found[0].output.label!r} looks like a hammer pulse and is taken as the "
                'force. Set the option force to another channel, or to "none", if it is not.'
            )
    if len(found) == len(channels) > 1:
        return []
    if len(found) > 1 and any(is_impact(each.values) for each in found):
        raise InputError(
            f"Several of the channels {names} could be the force. "
            'Name one with the option force, or set it to "none" to keep the time signals.'
        )
    return found


def _by_name(channels: list[Curve], all_labels: list[str]) -> list[Curve]:
    found = [each for each in channels if each.output.quantity == FORCE]
    found = found or [each for each in channels if FORCE_NAME.search(each.output.label)]
    if not found and any(map(OUTPUT.fullmatch, all_labels)):
        return [each for each in channels if INPUT.fullmatch(each.output.label)]
    return found


def _picked(channels: list[Curve], text: str) -> list[Curve]:
    """One channel by its label, its number or a part of its title; several by name or pattern."""
    text = text.casefold()
    exact = [each for each in channels if each.output.label.casefold() == text]
    numbered = [each for k, each in enumerate(channels, 1) if text.isdecimal() and k == int(text)]
    named = [
        c
        for c in channels
        if c.output.name.casefold() == text or fnmatchcase(c.output.label.casefold(), text)
    ]
    within = [each for each in channels if text in f"{each.output.label} {each.title}".casefold()]
    found = exact or numbered or named or within
    return found if len(found) == 1 or (found is named and len(named) < len(channels)) else []
