"""Read and write CSV, TSV and TXT tables."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np

from ...data import Dataset, is_number, number_of
from ...errors import InputError
from ...guards import SIGNATURE
from ..csv_rows import write_rows
from ..interpretation.attributes import Attributes
from ..interpretation.axes import kind_of, si_factor
from ..interpretation.columns import blocks_of, likely_axis
from ..interpretation.curves import filter_of
from ..interpretation.headings import Heading, headings
from ..interpretation.parts import are_paired, as_parts
from ..interpretation.stated import Block, Trace
from ..interpretation.words import DECIBELS, has
from ..options import Options
from ..text import split_lines, text_in
from .table_layout import REMARKS, find_tables

QUOTED = re.compile(r'(?<![^,;\t\r\n])"(?:[^"]|""){0,300}"(?![^,;\t\r\n])')
SETTING = re.compile(
    r'[#%"\s]*([^\W\d][^:=\t;,"]{0,40})[:=\t;,][\s:=;,"]*(\d+,\d[^\t;,"]*|[^\t;,"]+)'
)
KEY = re.compile(r"([^\[(]*)[\[(]?([^\])]*).*")
VALUE = re.compile(r"([-+\d.,]+(?:[eE][-+]?\d+)?)\s*(\D*)")
THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")  # 25,600 could be either of two numbers
VALUES_UNIT = r"(amplitude|y|yaxis|ordinate|data|value)?units?"
HISTORY = re.compile(
    rf" ?\({SIGNATURE}(?: / filtered by ([^/)]*?))?"
    r"(?: / window decay (\d+[.,]?\d*(?:e[-+]\d+)?) per s)?\)"
)
NO_COLUMN = "No column holds the times or frequencies."
HEAD = 2**20  # characters, within which a heading may have line breaks in its cells


def read_table(path: Path, options: Options) -> list[Block]:
    text = text_in(path)
    if "\0" in text[:2048]:
        raise InputError("Its format is not known. Export UFF, CSV, MAT or another in the manual.")
    head = QUOTED.sub(lambda cell: re.sub(r"[\r\n]+", " ", cell[0]), text[:HEAD])
    breaks = text.count("\n", 0, HEAD) - head.count("\n")
    text = head + text[HEAD:]
    return from_lines(split_lines(text), 1 + breaks)


def from_lines(lines: list[str], first_line: int = 1) -> list[Block]:
    """Read the tables among `lines` of text. Errors count these from `first_line`."""
    blocks = []
    for table in find_tables(lines, first_line):
        attributes, numbers = Attributes(dict(_settings(table.above))), table.columns
        axis = replace(attributes.axis("", NO_COLUMN), rows=table.lines)
        likely = likely_axis(numbers, bool(table.preamble))
        preamble = [[HISTORY.sub("", cell) for cell in cells] for cells in table.preamble]
        found = HISTORY.search("".join(table.above))
        method, decay = found.groups("") if found else ("", "")
        history = {"filtered_by": method, "window_decay": number_of(decay or "0")}
        titles = headings(preamble, len(numbers), likely)
        columns = [
            Trace(values, axis, title.name, _unit(unit, title), role=title.role, extras=history)
            for title, values, unit in zip(titles, numbers, table.units, strict=True)
            if title.name.lower() not in REMARKS
        ]
        blocks += [_with_settings(each, attributes) for each in blocks_of(columns, likely)]
    return blocks


def _unit(in_cells: str, title: Heading) -> str:
    """The cells' unit beats the heading's, but only the heading gives the reference of decibels."""
    in_decibels = has(in_cells, DECIBELS) and has(f"{title.name} {title.unit}", DECIBELS)
    return title.unit if in_decibels else in_cells or title.unit


def _with_settings(block: Block, attributes: Attributes) -> Block:
    """Apply what the lines above a table state for all of it: a unit, and that it is complex."""
    if attributes.text("", "datatype").lower() == "complex" and not are_paired(as_parts(block)):
        block = [replace(each, role=("real", "imag")[k % 2]) for k, each in enumerate(block)]
    unit = attributes.text("", VALUES_UNIT)
    has_one_unit = len(block) == 1 or kind_of(block[0].axis) == "frequency"
    if not unit or si_factor(unit) or not has_one_unit:
        return block
    parts = as_parts(block)
    # A unit over one part of a response holds for its other part too.
    with_unit = {each.name for each in parts if each.unit and each.role in ("real", "imag")}
    return [
        each
        if each.unit or part.role in ("phase", "coherence") or part.name in with_unit
        else replace(each, unit=unit)
        for each, part in zip(block, parts, strict=True)
    ]


def _settings(lines: list[str]) -> Iterator[tuple[str, np.ndarray]]:
    """Parse lines like "Sample rate: 25.6 kHz" or "df [Hz] = 2". A unit goes to `key.unit`."""
    for found in filter(None, map(SETTING.match, lines)):
        key, bracket = KEY.fullmatch(found[1].replace(".", "")).groups("")  # type: ignore[union-attr]
        if (value := VALUE.fullmatch(found[2].strip())) and is_number(value[1]):
            if not THOUSANDS.fullmatch(value[1]):
                yield key, np.array(number_of(value[1]))
                yield f"{key}.unit", np.array(value[2] or bracket)
        else:
            yield key, np.array(found[2].strip())


def write_table(path: Path, dataset: Dataset) -> None:
    """Write a table. The history is in the heading of the axis, the one column that nobody cuts."""
    notes = [SIGNATURE]
    if method := filter_of(dataset):
        notes.append(f"filtered by {re.sub(r'[^-.0-9A-Z_a-z]+', ' ', method)}")
    if decay := dataset.metadata.get("window_decay"):
        notes.append(f"window decay {float(decay)!r} per s")
    kinds = ("Re", "Im") if dataset.is_frf else ("Signal",)
    titles = [
        " ".join(f"{kind} {label or 'response'} [{unit}]".split())
        for label, unit in zip(dataset.labels, dataset.units, strict=True)
        for kind in kinds
    ]
    responses = dataset.data[*zip(*dataset.pairs, strict=True)].T
    numbers = np.ascontiguousarray(responses, complex if dataset.is_frf else float).view(float)
    heading = [f"{dataset.axis_title} ({' / '.join(notes)})", *titles]
    rows = ([x, *row.tolist()] for x, row in zip(dataset.abscissa.tolist(), numbers, strict=True))
    separator = "," if path.suffix.lower() == ".csv" else "\t"
    # Without a byte-order mark, Excel garbles a label such as m/s², and any reader must guess.
    write_rows(path, chain([heading], rows), separator, bom=not "".join(titles).isascii())
