"""The nodes and trace lines that came with a dataset, from a Universal File, a table or a video."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from ..errors import InputError
from .dataset import Channel, Dataset
from .dofs import node_numbers
from .numerals import numbers_in
from .quantities import system_factors
from .si import in_si
from .systems import System, add_systems

OLD_NODE_SET, NODE_SET, TRACE_SET, UNIT_SET = 15, 2411, 82, 164
AXES_SETS = (18, 2420)  # coordinate systems
LENGTH_UNITS = {1: "m", 100: "cm", 1000: "mm", 39.37: "in", 3.28: "ft"}  # by how many make a metre


@dataclass(frozen=True)
class Geometry:
    """The nodes, and the pairs of them that the trace lines join.

    Each node has a position (3,), and the three `codes` of its two coordinate systems and its
    colour. `system` has the lines of the set 164 that the positions are in, if there is one.
    """

    nodes: dict[int, np.ndarray]
    lines: list[tuple[int, int]]
    codes: dict[int, Sequence[int]]
    system: Sequence[str] = ()
    unit: str = "file's unit"
    directions: dict[int, np.ndarray] = field(default_factory=dict)  # (3, 3), where they are local


def shape_channels(dataset: Dataset) -> list[Channel]:
    """Return the channels that a shape runs over: the motions, or the forces if they are more."""
    si = in_si(dataset)
    side = max(si.outputs, si.inputs, key=lambda each: len(each.structural))
    return [side.channels[k] for k in side.structural]


def fits_geometry(dataset: Dataset) -> bool:
    """Tell whether the shapes keep the source's node numbers, so that its geometry is theirs."""
    channels = shape_channels(dataset)
    return node_numbers(channels) == [each.node for each in channels]


def geometry_of(dataset: Dataset) -> Geometry:
    """Read the geometry from a video's pixels, or from the sets of a Universal File.

    Nodes in several unit systems are converted to that of the first.
    """
    if points := dataset.metadata.get("pixels"):
        scale = dataset.metadata.get("metres_per_pixel")
        pixels = zip(dataset.outputs, points, strict=False)
        nodes = {output.node: (scale or 1) * np.array([x, y, 0.0]) for output, (x, y) in pixels}
        chain = list(pairwise(nodes)) if "direction" in dataset.metadata else []  # of edges
        return Geometry(nodes, chain, {}, unit="m" if scale else "px")
    nodes, codes, first = {}, dict[int, Sequence[int]](), None
    lines: list[tuple[int, int]] = []
    entries = dataset.metadata.get("uff", []) if fits_geometry(dataset) else []
    system = next((_body(each) for each in entries if each["number"] == UNIT_SET), [])
    axes, directions = dict[int, System](), {}
    for entry in (each for each in entries if each["number"] in AXES_SETS):
        with suppress(InputError, ValueError, IndexError):
            add_systems(axes, entry["number"], entry["text"].strip().splitlines()[2:-1])
    for entry in entries:
        if entry["number"] == UNIT_SET:
            system = _body(entry)
        elif entry["number"] in (OLD_NODE_SET, NODE_SET):
            first = system if first is None else first
            with suppress(InputError, ValueError):  # it is still written back, but not drawn
                for row in numbers_in(" ".join(_body(entry))).reshape(-1, 7):
                    (node, given_in, moves_in, colour), place = map(int, row[:4]), row[4:]
                    if entry["number"] == OLD_NODE_SET and given_in in axes:  # 2411 is global
                        given_in, place = 0, axes[given_in].place(place)
                    if moves_in in axes:
                        directions[node] = axes[moves_in].directions(place)
                    nodes[node] = place * (units_of(first)[0] / units_of(system)[0])
                    codes[node] = [given_in, moves_in, colour]
        elif entry["number"] == TRACE_SET:  # after a count and a name; 0 lifts the pen
            lines += pairwise(map(int, re.findall(r"\d+", " ".join(_body(entry)[2:]))))
    lines = [(a, b) for a, b in lines if a in nodes and b in nodes]
    if not (first or any(each.get("has_unit") for each in entries)):
        return Geometry(nodes, lines, codes, directions=directions)
    unit = LENGTH_UNITS.get(round(units_of(first or ())[0], 2), Geometry.unit)
    return Geometry(nodes, lines, codes, first or (), unit, directions)


def places_of(dataset: Dataset | None) -> np.ndarray | None:
    """Return (responses, 4): where each response is, and a number for those that compare with it.

    Those share their direction and their reference. With no place for some, it is None.
    """
    if dataset is None or not (nodes := geometry_of(dataset).nodes):
        return None
    kinds: dict[tuple, int] = {}
    side, rows = int(len(dataset.inputs) > len(dataset.outputs)), []
    for pair in np.ndindex(dataset.data.shape[:2]):
        own = (dataset.outputs, dataset.inputs)[side][pair[side]]
        if own.node not in nodes:
            return None
        kind = kinds.setdefault((pair[1 - side], own.direction, own.unit), len(kinds))
        rows.append([*nodes[own.node], kind])
    return np.array(rows)


def units_of(system: Sequence[str]) -> np.ndarray:
    """Return a metre and a newton in the units of a set 164. Without one, a file is in SI."""
    factors = system_factors(system)
    return np.ones(2) if factors is None else factors


def _body(entry: dict) -> list[str]:
    return [line for line in entry["text"].splitlines() if line.strip()][2:-1]
