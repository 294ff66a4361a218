"""From force and response time records to H1 FRFs, averaged over repeated hits."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import groupby

import numpy as np
from scipy import fft

from ..dataset import Channel
from ..errors import InputError, warn
from ..files.curves import Curve, check_finite, check_grids
from ..files.labels import FORCE
from ..files.options import Options
from .hammer import check_clipping, find_impact, looks_like_impact

FORCE_NAME = re.compile(r"force|hammer|kraft|força|forca|fuerza", re.IGNORECASE)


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


def split_hits(curves: list[Curve]) -> list[list[Curve]]:
    """A new hit begins with each file, and wherever its first channel, or force, comes again."""
    hits: list[list[Curve]] = []
    for curve in curves:
        earlier = hits[-1] if hits and hits[-1][0].source == curve.source else None
        if earlier is None or _comes_again(curve, earlier[0]):
            hits.append([])
        hits[-1].append(curve)
    return hits


def _comes_again(curve: Curve, earlier: Curve) -> bool:
    same = (curve.output, curve.input) == (earlier.output, earlier.input)
    unnamed = not curve.output.label and curve.title != earlier.title
    return (same and not unnamed) or curve.output.quantity == earlier.output.quantity == FORCE


def find_force(hit: list[Curve], wanted: str | int | None) -> Curve | None:
    """The force among the records of one hit: by the option, its unit, its name or its shape."""
    names = ", ".join(f"{k} {each.output.label!r}" for k, each in enumerate(hit[:12], 1))
    if wanted is not None:
        text = str(wanted).casefold()
        found = [each for each in hit if each.output.label.casefold() == text]
        if not found and text.isdecimal():
            found = [each for k, each in enumerate(hit, 1) if k == int(text)]
        found = found or [c for c in hit if text in f"{c.output.label} {c.title}".casefold()]
        if len(found) != 1:
            raise InputError(f"force={wanted!r} must pick exactly one of the channels {names}.")
        return found[0]
    found = [each for each in hit if each.output.quantity == FORCE]
    found = found or [each for each in hit if FORCE_NAME.search(each.output.label)]
    if not found and len(hit) > 1:
        found = [each for each in hit if looks_like_impact(each.values)]
        if len(found) == 1:
            warn(
                f"Channel {found[0].output.label!r} looks like a hammer pulse and is taken as the "
                'force. Set the option force to another channel, or to "none", if it is not.'
            )
    if len(found) > 1 and len(found) < len(hit):
        raise InputError(
            f"Several of the channels {names} could be the force. "
            'Name one with the option force, or set it to "none" to keep the time signals.'
        )
    return found[0] if len(found) == 1 else None


def to_frfs(curves: list[Curve], options: Options) -> list[Curve]:
    """H1 FRFs where the records hold a force and responses; otherwise the records."""
    curves = cubes_as_hits(curves)
    if np.iscomplexobj(curves[0].values) or options.force == "none":
        return curves
    check_grids(curves)
    for curve in curves:
        check_finite(curve)
    hits = split_hits(curves)
    if all(len(hit) == 1 for hit in hits):  # one file per channel
        hits = [curves]
    forces = [find_force(hit, options.force) for hit in hits]
    if not any(forces) or len(curves) == 1:
        return curves
    repeats: dict[tuple, list[tuple[Curve, Curve]]] = defaultdict(list)
    for number, (hit, force) in enumerate(zip(hits, forces, strict=True)):
        if force is None or len(hit) == 1:
            raise InputError(
                f"Hit {number + 1}, in {hit[0].source.name}, lacks its force or its responses. "
                "Name the force channel with the option force."
            )
        find_impact(force.values, force.place)
        for position, curve in enumerate(hit):
            check_clipping(curve.values, curve.place)
            if curve is not force:
                point = curve.source if options.ignore_dofs else None
                repeats[point, curve.output.label or position, force.output.label].append(
                    (force, curve)
                )
    return [_h1(pairs) for pairs in repeats.values()]


def _h1(pairs: list[tuple[Curve, Curve]]) -> Curve:
    forces, responses = fft.rfft([[each.values for each in pair] for pair in pairs]).swapaxes(0, 1)
    cross, power = (responses * forces.conj()).sum(axis=0), (np.abs(forces) ** 2).sum(axis=0)
    frf = np.divide(cross, power, out=np.zeros_like(cross), where=power > 0)
    force, response = pairs[0]
    if np.sum(np.abs(frf) ** 2 * power) < 0.7 * np.sum(np.abs(responses) ** 2):
        warn(
            f"The {len(pairs)} hits averaged for {response.place} disagree. If each file is "
            "another point, set the option ignore_dofs."
        )
    step = np.ptp(force.abscissa) / (len(force.abscissa) - 1)
    hertz = fft.rfftfreq(len(force.values), step)
    return replace(response, values=frf, abscissa=hertz, input=force.output)
