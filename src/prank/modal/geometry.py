"""The nodes and trace lines that came with a dataset, from a Universal File or a video."""

import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..data import Dataset
from ..errors import InputError
from ..io import numbers_in

NODE_SETS, TRACE_SET, UNIT_SET = (15, 2411), 82, 164


@dataclass(frozen=True)
class Geometry:
    """The position (3,) of each node, and the pairs of nodes that the trace lines join."""

    nodes: dict[int, np.ndarray]
    lines: list[tuple[int, int]]
    unit: str = "file's unit"


def geometry_of(dataset: Dataset) -> Geometry:
    """Read the geometry from a video's pixels, or from the sets of a Universal File."""
    if points := dataset.metadata.get("pixels"):
        pixels = zip(dataset.outputs, points, strict=False)
        nodes = {output.node: np.array([x, y, 0.0]) for output, (x, y) in pixels}
        return Geometry(nodes, list(pairwise(nodes)), "px")
    nodes = {}
    lines: list[tuple[int, int]] = []
    for entry in dataset.metadata.get("uff", []):
        body = [line for line in entry.get("text", "").splitlines() if line.strip()][2:-1]
        if entry["number"] in NODE_SETS:
            with suppress(InputError, ValueError):  # it is still written back, but not drawn
                nodes |= {int(row[0]): row[4:] for row in numbers_in(" ".join(body)).reshape(-1, 7)}
        elif entry["number"] == TRACE_SET:  # after a count and a name; 0 lifts the pen
            lines += pairwise(map(int, re.findall(r"\d+", " ".join(body[2:]))))
    return Geometry(nodes, [(a, b) for a, b in lines if a in nodes and b in nodes])


def kilogram_of(dataset: Dataset) -> float:
    """Return 1 kg in the source's units. Its set 164 gives lengths and forces per SI unit."""
    for entry in dataset.metadata.get("uff", []):
        if entry["number"] == UNIT_SET:
            with suppress(InputError, ValueError, IndexError, ZeroDivisionError):
                body = [line for line in entry.get("text", "").splitlines() if line.strip()]
                length, force = map(float, numbers_in(body[3])[:2])
                return force / length
    return 1
