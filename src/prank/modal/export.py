"""Write modes for other programs, as a table of shapes or as a Universal File."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..data import (
    AXES_SETS,
    NODE_SET,
    OLD_NODE_SET,
    TRACE_SET,
    UNIT_SET,
    Dataset,
    Geometry,
    fits_geometry,
    geometry_of,
    shape_channels,
    units_of,
)
from ..errors import warn
from ..io import LAST_LINE, kept_set, text_set, write_rows
from .poles import damping, hertz
from .shapes import by_node, real_shape, shape_labels

COLUMNS = ("mode", "frequency_hz", "damping", "dof", "real", "imag", "scaling", "source", "doubt")
HEADER_SET, OF_FUNCTIONS = 151, (55, 58, 1858, 2414)  # the latter belong to the source's results
SCALING_WORDS = {"largest": "largest entry is 1", "mass": "modal mass is 1 kg"}


@dataclass(frozen=True)
class ModeExport:
    """The modes to write. Each number has a pole in rad/s, a shape (DoFs,) and any doubt."""

    modes: dict[int, tuple[complex, np.ndarray, str]]
    dataset: Dataset
    scaling: str
    source: str


def write_shapes(path: Path, export: ModeExport) -> None:
    """Write a CSV file with a row for each mode and DoF."""
    labels, rows = shape_labels(export.dataset), list[Sequence[object]]([COLUMNS])
    for number, (pole, shape, doubt) in export.modes.items():
        mode = number, f"{hertz(np.array(pole)):.6g}", f"{damping(np.array(pole)):.3g}"
        notes = SCALING_WORDS[export.scaling], export.source, doubt
        for label, value in zip(labels, shape, strict=True):
            rows.append((*mode, label, f"{value.real:.6g}", f"{value.imag:.6g}", *notes))
    write_rows(path, rows)


def write_modes_uff(path: Path, export: ModeExport) -> None:
    """Write the source's header and geometry, then each real normal mode as a set 55.

    One set 164 governs them all: that of the geometry, or else that of the FRFs.
    """
    dataset, by_mass = export.dataset, export.scaling == "mass"
    geometry, channels = geometry_of(dataset), shape_channels(dataset)
    system = geometry.system or dataset.metadata.get("uff_units", ())
    metre, newton = units_of(system)
    sets = _source_sets(dataset, geometry, system)
    count = 6 if any(each.is_rotation for each in channels) else 3
    per_length = np.where([each.is_rotation for each in channels], 1 / metre, 1)
    for number, (pole, shape, doubt) in export.modes.items():
        real = real_shape(shape) * per_length
        real /= 1 if by_mass else real[np.abs(real).argmax()]
        notes = [
            f"Mode {number}",
            f"Real part of the shape; its {SCALING_WORDS[export.scaling]}",
            f"Source: {' '.join(export.source.split())}",
            f"Doubtful: {doubt}" if doubt else "NONE",
            "NONE" if by_mass else "The modal mass is not known, and stands as 1",
        ]
        lines = [each[:80] for each in notes]
        lines += [_whole(1, 2, 1 + count // 3, 8, 2, count), _whole(2, 4, 1, number)]
        mass = newton / metre if by_mass else 1
        lines.append(_reals(hertz(np.array(pole)), mass, damping(np.array(pole)), 0))
        for node, values in by_node(dataset, real).items():
            lines += [_whole(node), _reals(*values[:count].real)]
        sets.append(text_set(55, lines))
    path.write_bytes(b"".join([*sets, LAST_LINE]))


def _source_sets(dataset: Dataset, geometry: Geometry, system: Sequence[str]) -> list[bytes]:
    """Return the sets before the modes: the headers, the one unit `system`, and the geometry."""
    entries = [each for each in dataset.metadata.get("uff", []) if "text" in each]
    sets = [kept_set(each) for each in entries if each["number"] == HEADER_SET]
    if system:
        sets.append(text_set(UNIT_SET, list(system)))
    if not fits_geometry(dataset):  # any other set could name nodes
        if any(each.node for each in shape_channels(dataset)):
            warn("Some DoFs share a node number or lack one, so the UFF numbers the nodes anew.")
        return sets
    dropped = [HEADER_SET, UNIT_SET, *AXES_SETS, *OF_FUNCTIONS]
    if len({each["text"] for each in entries if each["number"] == UNIT_SET}) > 1:
        dropped += [OLD_NODE_SET, NODE_SET] if geometry.nodes else []
    sets += [kept_set(each) for each in entries if each["number"] in AXES_SETS]
    kept = [each for each in entries if each["number"] not in dropped]
    if geometry.nodes and all(each["number"] != NODE_SET for each in kept):  # SDynPy needs this one
        rows = []
        for node, place in geometry.nodes.items():
            rows.append(_whole(node, *geometry.codes.get(node, (0, 0, 1))))
            rows.append("".join(f"{each:25.16E}" for each in place))
        sets.append(text_set(NODE_SET, rows))
    if "pixels" in dataset.metadata and geometry.lines:
        sets += _video_sets(geometry.nodes)
    return sets + list(map(kept_set, kept))


def _video_sets(nodes: dict[int, np.ndarray]) -> list[bytes]:
    """Return a video's points as a set 15, and the trace lines through them."""
    rows = [_whole(node, 0, 0, 1) + _reals(*place) for node, place in nodes.items()]
    sets = [text_set(OLD_NODE_SET, rows)]
    for number, first in enumerate(range(0, len(nodes) - 1, 249), 1):  # a trace holds 250 at most
        trace = list(nodes)[first : first + 250]
        rows = [_whole(*trace[k : k + 8]) for k in range(0, len(trace), 8)]
        sets.append(text_set(TRACE_SET, [_whole(number, len(trace), 1), "NONE", *rows]))
    return sets


MODE_WRITERS = {".csv": write_shapes, ".uff": write_modes_uff, ".unv": write_modes_uff}


def _whole(*numbers: int) -> str:
    return "".join(f"{each:10d}" for each in numbers)


def _reals(*numbers: float | np.ndarray) -> str:
    return "".join(f"{float(each):13.5E}" for each in numbers)
