"""Modes for other programs: a table of shapes, and a Universal File."""

from pathlib import Path

import numpy as np

from prank import Dataset
from prank.files.uff.writing import kept_set, text_set

from ...outputs.tables import write_table
from .geometry import NODE_SETS, TRACE_SET, geometry_of
from .poles import damping, hertz
from .shapes import SCALING, are_renumbered, by_node, real_shape, shape_channels

Modes = dict[int, tuple[complex, np.ndarray]]  # a pole and a shape, by the mode's number
COLUMNS = ("mode", "frequency_hz", "damping", "dof", "real", "imag", "scaling")


def write_shapes(path: Path, modes: Modes, dataset: Dataset) -> None:
    labels = [each.label or str(k) for k, each in enumerate(shape_channels(dataset), 1)]
    labels = [f"'{each}" if each[0] in "=+-@" else each for each in labels]  # no formula
    rows = (
        (
            number,
            f"{hertz(np.array(pole)):.6g}",
            f"{damping(np.array(pole)):.3g}",
            label,
            f"{value.real:.6g}",
            f"{value.imag:.6g}",
            SCALING,
        )
        for number, (pole, shape) in modes.items()
        for label, value in zip(labels, shape, strict=True)
    )
    write_table(path, (dict(zip(COLUMNS, row, strict=True)) for row in rows), COLUMNS)


def write_modes_uff(path: Path, modes: Modes, dataset: Dataset) -> None:
    """The source's header, units and geometry, and then a real normal mode (set 55) for each."""
    dropped = (55, 58, 2414, *[*NODE_SETS, TRACE_SET] * are_renumbered(dataset))
    others = [each for each in dataset.metadata.get("uff", []) if each["number"] not in dropped]
    sets = list(map(kept_set, others)) or _video_geometry(dataset)
    count = 6 if any(abs(each.direction) > 3 for each in shape_channels(dataset)) else 3
    for number, (pole, shape) in modes.items():
        real = real_shape(shape)
        lines = [f"Mode {number}", f"Real part of the shape; its {SCALING}", *["NONE"] * 3]
        lines += [_whole(1, 2, 1 + count // 3, 8, 2, count), _whole(2, 4, 1, number)]
        lines.append(_reals(hertz(np.array(pole)), 0, damping(np.array(pole)), 0))
        for node, values in by_node(dataset, real / real[np.abs(real).argmax()]).items():
            lines += [_whole(node), _reals(*values[:count].real)]
        sets.append(text_set(55, lines))
    path.write_bytes(b"".join(sets))


def _video_geometry(dataset: Dataset) -> list[bytes]:
    if not (nodes := geometry_of(dataset).nodes):
        return []
    sets = [text_set(15, [_whole(node, 0, 0, 1) + _reals(*place) for node, place in nodes.items()])]
    for number, first in enumerate(range(0, len(nodes) - 1, 249), 1):  # a trace holds 250 at most
        trace = list(nodes)[first : first + 250]
        rows = [_whole(*trace[k : k + 8]) for k in range(0, len(trace), 8)]
        sets.append(text_set(TRACE_SET, [_whole(number, len(trace), 1), "NONE", *rows]))
    return sets


def _whole(*numbers: int) -> str:
    return "".join(f"{each:10d}" for each in numbers)


def _reals(*numbers: float | np.ndarray) -> str:
    return "".join(f"{float(each):13.5E}" for each in numbers)
