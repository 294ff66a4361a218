"""Write modes for other programs, as a table of shapes or as a Universal File."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..data import Dataset
from ..io import kept_set, text_set
from .geometry import NODE_SETS, TRACE_SET, geometry_of, kilogram_of
from .poles import damping, hertz
from .shapes import are_renumbered, by_node, real_shape, shape_channels, shape_labels

COLUMNS = ("mode", "frequency_hz", "damping", "dof", "real", "imag", "scaling", "source", "doubt")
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
    labels = [_no_formula(each) for each in shape_labels(export.dataset)]
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(COLUMNS)
        for number, (pole, shape, doubt) in export.modes.items():
            mode = number, f"{hertz(np.array(pole)):.6g}", f"{damping(np.array(pole)):.3g}"
            notes = SCALING_WORDS[export.scaling], _no_formula(export.source), doubt
            for label, value in zip(labels, shape, strict=True):
                table.writerow((*mode, label, f"{value.real:.6g}", f"{value.imag:.6g}", *notes))


def write_modes_uff(path: Path, export: ModeExport) -> None:
    """Write the source's header, units and geometry, then each real normal mode as a set 55."""
    dataset, by_mass = export.dataset, export.scaling == "mass"
    dropped = [55, 58, 2414]
    if are_renumbered(dataset):
        dropped += [*NODE_SETS, TRACE_SET]
    others = [each for each in dataset.metadata.get("uff", []) if each["number"] not in dropped]
    sets = list(map(kept_set, others)) or _video_geometry(dataset)
    count = 6 if any(abs(each.direction) > 3 for each in shape_channels(dataset)) else 3
    mass = kilogram_of(dataset) if by_mass else 0
    for number, (pole, shape, doubt) in export.modes.items():
        real = real_shape(shape)
        real /= 1 if by_mass else real[np.abs(real).argmax()]
        notes = [
            f"Mode {number}",
            f"Real part of the shape; its {SCALING_WORDS[export.scaling]}",
            f"Source: {' '.join(export.source.split())}",
            f"Doubtful: {doubt}" if doubt else "NONE",
            "NONE",
        ]
        lines = [each[:80] for each in notes]
        lines += [_whole(1, 2, 1 + count // 3, 8, 2, count), _whole(2, 4, 1, number)]
        lines.append(_reals(hertz(np.array(pole)), mass, damping(np.array(pole)), 0))
        for node, values in by_node(dataset, real).items():
            lines += [_whole(node), _reals(*values[:count].real)]
        sets.append(text_set(55, lines))
    path.write_bytes(b"".join(sets))


MODE_WRITERS = {".csv": write_shapes, ".uff": write_modes_uff, ".unv": write_modes_uff}


def _no_formula(text: str) -> str:
    return f"'{text}" if text.startswith(tuple("=+-@")) else text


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
