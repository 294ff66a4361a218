"""Read LabVIEW measurement files. lvm_read is not used, as it loads pickles from beside them."""

import re
from pathlib import Path

import numpy as np

from ..errors import InputError
from .curves import Curve
from .labels import channel
from .options import Options
from .text import decode, find_table, split_lines


def read_lvm(path: Path, options: Options) -> list[Curve]:
    """The channels of each segment in turn, so that segments count as repeated hits."""
    lines = split_lines(decode(path.read_bytes()))
    starts = [k for k, line in enumerate(lines) if re.match(r"(?i)channels[\t,]", line)]
    if not starts:
        raise InputError(
            "It has no LVM segment header. If it is a plain table, end its name in .txt."
        )
    separator = lines[starts[0]][len("Channels")]
    return [
        curve
        for start, end in zip(starts, [*starts[1:], len(lines)], strict=True)
        for curve in _segment(lines[start:end], start + 1, separator, path, options)
    ]


def _segment(
    lines: list[str], first_line: int, separator: str, path: Path, options: Options
) -> list[Curve]:
    top = next((k for k, line in enumerate(lines) if line.lower().startswith("x_value")), None)
    if top is None:
        raise InputError("It is truncated before the names of its channels. Save it again.")
    header = {cells[0].lower(): cells for cells in (line.split(separator) for line in lines[:top])}
    names = lines[top].rstrip(separator).split(separator)
    width = len(names) - (names[-1].lower() == "comment")
    rows = [line.split(separator)[:width] for line in lines[top + 1 :]]
    filled = [k for k in range(width) if any(row[k:] and row[k].strip() for row in rows)]
    kept = ["\t".join(row[k] for k in filled if k < len(row)) for row in rows]
    columns = dict(zip(filled, find_table(kept, first_line + top + 1).columns, strict=False))

    def stated(key: str, column: int) -> str:
        cells = header.get(key, [])
        several_axes = [name.lower() for name in names].count("x_value") > 1
        return next(
            (cell.strip() for cell in cells[column : column + 1 + several_axes] if cell.strip()), ""
        )

    def number(key: str, column: int) -> float:
        try:
            return float(stated(key, column).replace(",", ".") or "nan")
        except ValueError as error:
            raise InputError(f"Its header has no number for {key}. Save it again.") from error

    curves = []
    for k, values in columns.items():
        if names[k].lower() == "x_value":
            continue
        if len(values) < number("samples", k):
            raise InputError(
                f"It is truncated: {names[k]!r} has {len(values)} of {stated('samples', k)} "
                "samples. Copy or save it again."
            )
        if stated("x_dimension", k).lower().startswith("freq"):
            raise InputError("It holds spectra, not time records. Export FRFs as CSV or UFF.")
        time = options.grid(len(values), is_frf=False)
        if time is None:
            time = columns.get(0, number("delta_x", k) * np.arange(len(values)))
        if not np.isfinite(time).all():
            raise InputError("It states no sampling interval. Set the option rate.")
        output = channel(names[k].strip(), stated("y_unit_label", k))
        curves.append(Curve(values, time - time[0], output, channel(""), path))
    if not curves:
        raise InputError("It holds no responses, only a time column.")
    return curves
