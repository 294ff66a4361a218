"""Read Excel workbooks as tables. Formulae give their stored value, and no macro runs."""

import datetime
import warnings
import zipfile
from collections import defaultdict
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import islice
from pathlib import Path
from typing import Any

from ...errors import InputError, option
from ...guards import check_limit, damage
from ..interpretation.stated import Block
from ..options import Options
from ..text import split_lines
from .tables import from_lines

MOST_BYTES = 400 * 2**20  # when unpacked: a full sheet of eight columns, which takes a minute
MOST_CELLS, PADDED = 2**26, 16  # up to the last value of each row; so many after it count as one
FEWEST_ROWS = 4  # of numbers that make a table


def read_excel(path: Path, options: Options) -> list[Block]:
    from openpyxl import load_workbook

    with damage("Excel workbook"), path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions
        with zipfile.ZipFile(file) as archive:
            unpacked = sum(each.file_size for each in archive.infolist())
            check_limit(unpacked, MOST_BYTES, "bytes when unpacked")
            worksheets = (name for name in archive.namelist() if "worksheets/" in name)
            formulae = any(b"</f>" in archive.read(name) for name in worksheets)
            # Programs that do not calculate store zeros or nothing, and leave that to Excel.
            pending = formulae and b"fullCalcOnLoad" in archive.read("xl/workbook.xml")
        book = load_workbook(file, read_only=True, data_only=True, keep_links=False)
        wanted = options.listed("variable") or ["*"]
        sheets = {
            sheet.title: _lines(sheet)
            for sheet in book.worksheets
            if any(sheet.title == each or fnmatchcase(sheet.title, each) for each in wanted)
        }
        if formulae:
            written = load_workbook(file, read_only=True, keep_links=False)
            for name in sheets:
                _check_calculated(written[name], book[name], pending)
    if not sheets:
        raise InputError(f"It has no sheet {wanted[0]!r}, but {', '.join(book.sheetnames)}.")
    tables = {name: lines for name, lines in sheets.items() if _has_table(lines)}
    if len(tables) > 1 and not options.listed("variable"):
        remedy = f"Set {option('variable')} to one, or to '*' for all."
        raise InputError(f"The sheets {', '.join(tables)} each hold numbers. {remedy}")
    if len(tables) < 2:
        return from_lines(next(iter((tables or sheets).values())))
    return [
        [replace(each, extras=each.extras | {"group": name}) for each in block]
        for name, lines in tables.items()
        for block in from_lines(lines)
    ]


def _check_calculated(written: Any, stored: Any, pending: bool) -> None:
    """Refuse a column of formulae that have no stored values, or only a placeholder's zeros."""
    written.reset_dimensions()
    results = defaultdict(list)
    for cells, values in zip(written.iter_rows(), stored.iter_rows(values_only=True), strict=False):
        for cell, value in zip(cells, values, strict=False):
            if cell.data_type == "f":
                results[cell.column_letter].append(value)
    for column, values in results.items():
        if len(values) >= FEWEST_ROWS and set(values) <= ({None, 0} if pending else {None}):
            cause = f"The formulae in column {column} of {written.title} were never calculated."
            raise InputError(f"{cause} Open the file in a spreadsheet program, and save it.")


def _text(cell: Any) -> str:
    """Convert a cell to text. A time of day or a duration is given in seconds."""
    if isinstance(cell, float):
        return repr(cell)
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(datetime.date.min, cell) - datetime.datetime.min
    if isinstance(cell, datetime.timedelta):
        cell = cell.total_seconds()
    return "" if cell is None else " ".join(str(cell).replace('"', "").split())


def _lines(sheet: Any) -> list[str]:
    sheet.reset_dimensions()  # the stated ones are often wrong
    lines, cells = [], 0
    for row in sheet.iter_rows(values_only=True):
        # Empty cells that only have a format can reach far beyond the last value.
        filled = (k for k, cell in enumerate(row, 1) if cell is not None)
        width = max(islice(filled, len(row) - row.count(None)), default=0)
        check_limit(cells := cells + width + len(row) // PADDED + 1, MOST_CELLS, "cells or more")
        lines.append("\t".join(map(_text, row[:width])))
    # Empty columns before the table are dropped, and empty cells after it are filled in.
    margin = min((len(each) - len(each.lstrip("\t")) for each in lines if each.strip()), default=0)
    width = max((each.count("\t") for each in lines), default=0)
    lines = split_lines("\n".join(lines))  # which also mends signs and spaces
    return [each[margin:] + "\t" * min(width - each.count("\t"), 64) for each in lines]


def _has_table(lines: list[str]) -> bool:
    return sum(line.lstrip("\t-")[:1].isdigit() for line in lines) >= FEWEST_ROWS
