"""Sort time records into recordings, and each recording into its forces and its responses."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from itertools import groupby
from pathlib import Path

import numpy as np

from ...data import Channel
from ...errors import InputError, guess, option
from ..interpretation.curves import Curve
from ..interpretation.labels import FORCE, channel, is_force
from ..interpretation.words import INPUTS, OUTPUTS, REPEATS, spaced, words_in
from ..options import presume
from .pulses import is_impact, looks_like_impact

NUMBERED = re.compile(r"([^\W\d_]+)[ _#-]*(\d{1,6})(?!\d)")


@dataclass(frozen=True)
class Recording:
    """Channels that were sampled together: one hit, or one run of the shakers."""

    number: int
    forces: list[Curve]
    responses: list[Curve]

    @property
    def records(self) -> np.ndarray:
        """The values of all channels, (channels, samples), with the forces first."""
        return np.array([each.values for each in (*self.forces, *self.responses)], float)

    @property
    def name(self) -> str:
        return f"Hit {self.number} (in {self.forces[0].source.name})"


def split_recordings(curves: list[Curve], forces: list[str]) -> list[list[Curve]]:
    """Split each file into recordings: by its numbered taps, or where its channels come again."""
    files = (list(group) for _, group in groupby(curves, lambda each: each.source))
    found = (_by_tap(file) or _by_period(file) or _by_first(file) for file in files)
    split = [each for file in found for channels in file for each in _by_rows(channels)]
    return _side_by_side(split, forces) or split


def _by_tap(channels: list[Curve]) -> list[list[Curve]]:
    """Group the channels by names such as Hammer_tap_1 and Acc_tap_1, if all have one."""
    taps = defaultdict(list)
    for curve in channels:
        texts = (curve.output.label, spaced(curve.output.label))
        marks = [m for text in texts for m in NUMBERED.finditer(text) if m[1].lower() in REPEATS]
        if not marks:
            return []
        text, (start, end) = marks[0].string, marks[0].span()
        name = (text[:start].rstrip(" _-.") + text[end:]).strip(" _-.")
        output = replace(channel(name), unit=curve.output.unit, quantity=curve.output.quantity)
        taps[int(marks[0][2])].append(replace(curve, output=output))
    if min(map(len, taps.values())) < 2:
        return []
    note = f"The numbered channels are {len(taps)} repeats."
    guess(f"{note} Leave any out with {option('drop_hits')}.", quiet=True)
    return [taps[number] for number in sorted(taps)]


def _by_period(channels: list[Curve]) -> list[list[Curve]]:
    """Split where the same two or more labels come over and over, even if two are equal."""
    keys = [(each.output, each.input) for each in channels]
    for size in (n for n in range(2, len(keys) // 2 + 1) if len(keys) % n == 0):
        if keys[size:] == keys[:-size] and len(set(keys)) > 1:
            return [channels[k : k + size] for k in range(0, len(keys), size)]
    return []


def _by_first(channels: list[Curve]) -> list[list[Curve]]:
    """Begin a new recording wherever the first channel, or a hammer, comes again.

    No recording is a single channel. That is the force or the response of a driving point, whose
    label is the other's.
    """
    found = [channels[:1]]
    for curve in channels[1:]:
        if _comes_again(curve, found[-1]):
            found.append([])
        found[-1].append(curve)
    sizes = [len(each) for each in found]
    return [channels] if len(found) == 2 and min(sizes) == 1 < max(sizes) else found


def _comes_again(curve: Curve, earlier: list[Curve]) -> bool:
    first = earlier[0]
    if (curve.output, curve.input) == (first.output, first.input):
        if not curve.output.label and curve.title != first.title:
            return False
        return len(earlier) == 1 or is_impact(curve.values) == is_impact(first.values)
    forces = curve.output.quantity == first.output.quantity == FORCE
    return forces and earlier[-1].output.quantity != FORCE and is_impact(curve.values)


def _by_rows(channels: list[Curve]) -> list[list[Curve]]:
    """Split arrays named force and response, each with a row per hit, into their hits."""
    rows = defaultdict(list)
    for curve in channels:
        rows[curve.output.node].append(curve)
    names = {tuple(each.output.name for each in row) for row in rows.values()}
    hit_in_each = (any(looks_like_impact(each.values) for each in row) for row in rows.values())
    if len(rows) < 2 or len(names) > 1 or len(set(*names)) < 2 or not all(hit_in_each):
        return [channels]
    return [[replace(c, output=replace(c.output, node=0)) for c in row] for row in rows.values()]


def with_file_names(curves: list[Curve], forces: list[str]) -> tuple[list[Curve], list[str]]:
    """Put its file's name before each label, if one of the `forces` is given as file:channel."""
    files = {each.source for each in curves} if forces else set()
    stems = {key.casefold(): file.stem for file in files for key in (file.stem, file.name)}
    given = {}
    for text in forces:
        file, _, name = text.partition(":")
        if name and (stem := stems.get(Path(file).name.casefold())):
            given[text] = f"{stem}:{name}"
    if len(files) < 2 or not given:
        return curves, forces
    outputs = (replace(c.output, name=f"{c.source.stem}:{c.output.name}") for c in curves)
    named = [replace(c, output=o, title=o.label) for c, o in zip(curves, outputs, strict=True)]
    return named, [given.get(text, text) for text in forces]


def _side_by_side(found: list[list[Curve]], forces: list[str]) -> list[list[Curve]] | None:
    """Join the files' recordings if each file holds some of the channels of all of them."""
    if all(len(each) == 1 for each in found):
        return [[each[0] for each in found]]
    files = [list(group) for _, group in groupby(found, lambda each: each[0].source)]
    channels = [each for file in files for each in file[0]]
    labels = [each.output.label for each in channels]
    if len(set(labels)) < len(labels) or len(set(map(len, files))) > 1:
        return None
    names = [each for each in forces if not each.isdecimal()]  # a number counts within each file
    driving = [c for name in names for c in _picked(channels, name)] or _by_name(channels, labels)
    if not 0 < len({each.source for each in driving}) < len(files):
        return None
    return [[c for part in parts for c in part] for parts in zip(*files, strict=True)]


def cubes_as_hits(curves: list[Curve]) -> list[Curve]:
    """Relabel a real 3-D array as (hits, channels, samples) if each row holds an impact."""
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
    """Find the forces by the option, or else by their unit, their name or a hammer's pulse."""
    names = ", ".join(f"{k} {each.output.label!r}" for k, each in enumerate(channels[:12], 1))
    names += ", …" * (len(channels) > 12)
    remedy = f"Name the force's channel with {option('force')}, or 'none' to keep the signals."
    if wanted:
        picks = [_picked(channels, text) for text in wanted]
        if len(wanted) == 1 and not picks[0] and "," in wanted[0]:
            return find_forces(channels, [each.strip() for each in wanted[0].split(",")])
        for text, found in zip(wanted, picks, strict=True):
            if not found:
                raise InputError(f"{text!r} is not exactly one of the channels {names}. {remedy}")
        return list(dict.fromkeys(each for found in picks for each in found))
    found = _by_name(channels, [each.output.label for each in channels])
    if found and found[0].output.quantity != FORCE and len(found) < len(channels):
        presume(f"By its name, {found[0].output.label!r} is a force", "force")
    if not found and len(channels) > 1:
        found = [each for each in channels if looks_like_impact(each.values)]
        if len(found) == 1:
            claim = f"Channel {found[0].output.label!r} looks like a hammer pulse, so is the force."
            guess(f"{claim} Set {option('force')} to another channel, or to 'none', if it is not.")
    if len(found) == len(channels) > 1:
        return []
    if len(found) > 1 and any(is_impact(each.values) for each in found):
        raise InputError(f"Several of the channels {names} could be the force. {remedy}")
    return found


def _by_name(channels: list[Curve], all_labels: list[str]) -> list[Curve]:
    found = [each for each in channels if each.output.quantity == FORCE]
    found = found or [each for each in channels if is_force(each.output)]
    if not found and any(_begins_with(each, OUTPUTS) for each in all_labels):
        unknown = [each for each in channels if each.output.quantity == 0]
        return [each for each in unknown if _begins_with(each.output.label, INPUTS)]
    return found


def _begins_with(label: str, words: frozenset[str]) -> bool:
    return label[:1].isalpha() and words_in(label)[0] in words


def _picked(channels: list[Curve], text: str) -> list[Curve]:
    """Pick one channel by label, number or part of its title, or several by name or pattern."""
    text = text.casefold()
    labelled = [(each.output.label.casefold(), each) for each in channels]
    exact = [each for label, each in labelled if text in (label, label.replace(": ", ":"))]
    numbered = [each for k, each in enumerate(channels, 1) if text.isdecimal() and k == int(text)]
    named = [c for own, c in labelled if c.output.name.casefold() == text or fnmatchcase(own, text)]
    within = [each for each in channels if text in f"{each.output.label} {each.title}".casefold()]
    found = exact or numbered or named or within
    return found if len(found) == 1 or (found is named and len(named) < len(channels)) else []
