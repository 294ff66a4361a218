"""Read and write CSV, TSV and TXT tables."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..dataset import Dataset
from .axes import axis_factor, unit_in
from .beside import Beside
from .columns import from_columns
from .curves import Curve
from .options import Options
from .table_layout import find_tables
from .text import decode, is_number, split_lines

QUOTED = re.compile(r'(?<![^,;\t\r\n])"(?:[^"]|""){0,300}"(?![^,;\t\r\n])')
SETTING = re.compile(
    r'[#%"\s]*([^\W\d][^:=\t;,"]{0,40})[:=\t;,][\s:=;,"]*(\d+,\d[^\t;,"]*|[^\t;,"]+)'
)
HEAD = 2**20  # characters, within which a heading may have line breaks in its cells


def read_table(path: Path, options: Options) -> list[Curve]:
    text = decode(path.read_bytes())
    head = QUOTED.sub(lambda cell: re.sub(r"[\r\n]+", " ", cell[0]), text[:HEAD])
    breaks = text.count("\n", 0, HEAD) - head.count("\n")
    return from_lines(split_lines(head + text[HEAD:]), path, options, 1 + breaks)


def from_lines(lines: list[str], path: Path, options: Options, first_line: int = 1) -> list[Curve]:
    curves = []
    for table in find_tables(lines, first_line):
        beside = Beside(dict(_settings(table.above)))
        curves += from_columns(table.columns, table.preamble, beside, path, options)
    return curves


def _settings(lines: list[str]) -> Iterator[tuple[str, np.ndarray]]:
    """Such as "Sample rate: 25.6 kHz", with numbers in Hz or seconds."""
    for found in filter(None, map(SETTING.match, lines)):
        key, value = re.sub(r"[\[(].*|\.", "", found[1]), found[2].strip()
        number, _, unit = re.sub(r"(?<=\d)(?=[kmµu]?(Hz|s)$)", " ", value).partition(" ")
        if is_number(number) and not re.search("[dD]", number):
            factor = axis_factor(unit or unit_in(found[1]))
            if (factor or not unit) and not re.fullmatch(r"[1-9]\d{0,2},\d{3}", number):  # 25,600?
                yield key, np.array(float(number.replace(",", ".")) * (factor or 1))
        else:
            yield key, np.array(value)


def write_table(path: Path, dataset: Dataset) -> None:
    """Every heading starts with a word of ours, so no label can become a spreadsheet formula."""
    kinds = ("Re", "Im") if dataset.is_frf else ("Signal",)
    titles = [
        " ".join(f"{kind} {label or 'response'} [{unit}]".split())
        for label, unit in zip(dataset.labels, dataset.units, strict=True)
        for kind in kinds
    ]
    responses = dataset.data[*zip(*dataset.pairs, strict=True)].T
    numbers = np.ascontiguousarray(responses, complex if dataset.is_frf else float).view(float)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="," if path.suffix.lower() == ".csv" else "\t")
        writer.writerow([dataset.axis_title, *titles])
        writer.writerows(
            [x, *row.tolist()] for x, row in zip(dataset.abscissa.tolist(), numbers, strict=True)
        )
