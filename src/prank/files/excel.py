"""Read Excel workbooks as tables. Formulae give their stored value, and no macro runs."""

import warnings
import zipfile
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from ..errors import InputError
from .curves import Curve, named_by
from .guards import check_size, damage
from .options import Options
from .tables import from_lines
from .text import split_lines

BYTES_PER_CELL = 80  # as text in a list


def read_excel(path: Path, options: Options) -> list[Curve]:
    from openpyxl import load_workbook

    with damage("Excel workbook"), path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions
        with zipfile.ZipFile(file) as archive:
            # A cell takes about 40 bytes of XML.
            check_size(
                BYTES_PER_CELL / 40 * sum(each.file_size for each in archive.infolist()),
                "Its content",
            )
        book = load_workbook(file, read_only=True, data_only=True, keep_links=False)
        wanted = options.listed("variable") or ["*"]
        sheets = {
            sheet.title: _lines(sheet)
            for sheet in book.worksheets
            if any(sheet.title == each or fnmatchcase(sheet.title, each) for each in wanted)
        }
    if not sheets:
        raise InputError(f"It has no sheet {wanted[0]!r}, but {', '.join(book.sheetnames)}.")
    tables = {name: lines for name, lines in sheets.items() if sum(map(_is_numeric, lines)) >= 4}
    if len(tables) > 1 and not options.listed("variable"):
        raise InputError(
            f"The sheets {', '.join(tables)} each hold numbers. Name one with the option "
            'variable, or set it to "*" for all.'
        )
    if len(tables) < 2:
        return from_lines(next(iter((tables or sheets).values())), path, options)
    return [
        c
        for name, lines in tables.items()
        for c in named_by(name, from_lines(lines, path, options))
    ]


def _lines(sheet: Any) -> list[str]:
    sheet.reset_dimensions()  # the stated ones are often wrong
    lines, cells = [], 0
    for row in sheet.iter_rows(values_only=True):
        cells += len(row) + 1
        check_size(BYTES_PER_CELL * cells, "A sheet")
        lines.append(
            "\t".join("" if c is None else " ".join(str(c).replace('"', "").split()) for c in row)
        )
    # Empty columns before the table are dropped, and empty cells after it are filled in.
    margin = min((len(each) - len(each.lstrip("\t")) for each in lines if each.strip()), default=0)
    width = max((each.count("\t") for each in lines), default=0)
    lines = split_lines("\n".join(lines))  # which also mends signs and spaces
    return [each[margin:] + "\t" * min(width - each.count("\t"), 64) for each in lines]


def _is_numeric(line: str) -> bool:
    return line.lstrip("\t-")[:1].isdigit()
