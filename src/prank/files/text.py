"""Decode a text file, and find the table of numbers in it."""

import codecs
import csv
import re
from dataclasses import dataclass

import numpy as np

from ..errors import InputError

NOT_A_NUMBER = re.compile(r"[-+]?(nan|inf(inity)?|∞|1[.,]#\w+)|#[A-Z/0]+[!?]?|n/?a|", re.IGNORECASE)
NUMBERS = {
    mark: re.compile(rf"[-+]?(\d+(\{mark}\d*)?|\{mark}\d+)([eEdD][-+]?\d+)?") for mark in ".,"
}
SEPARATORS = ("\t", ";", "|", ",", " ")
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


@dataclass(frozen=True)
class Table:
    preamble: list[list[str]]  # the rows of text above the numbers, cut like them
    columns: np.ndarray  # (columns, rows)


def wide_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zeros of UTF-16, give away."""
    start = content[:200]
    unmarked = {"utf-16-le": start[1::2], "utf-16-be": start[::2]}
    marked = [name for mark, name in BYTE_ORDER_MARKS if content.startswith(mark)]
    found = marked or [name for name, high in unmarked.items() if high.count(0) > 0.8 * len(high)]
    return found[0] if found else None


def decode(content: bytes) -> str:
    """Only labels depend on a legacy code page, so Windows-1252 stands in for all of them."""
    if encoding := wide_encoding(content):
        return content.decode(encoding, "replace")
    try:
        return content.decode()
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def split_lines(text: str) -> list[str]:
    return re.split(r"\r*\n|\r", text.replace("−", "-").replace("\xa0", " ").rstrip("\x1a\0"))


def find_table(lines: list[str], first_line: int = 1) -> Table:
    """The separator and decimal mark are those that turn the most cells into numbers."""
    numbered = [(n, line) for n, line in enumerate(lines, first_line) if line.strip(' \t;,|"')]
    sample = [line for _, line in numbered[len(numbered) // 2 :][:20]]
    separator = max(SEPARATORS, key=lambda each: _score(sample, each))
    rows = [(n, _cells(line, separator)) for n, line in numbered]
    filled = [_width(cells) for _, cells in rows if _is_data(cells)]
    width = int(np.bincount(filled).argmax()) if filled else 0
    start = next((k for k, (_, cells) in enumerate(rows) if _is_first_row(cells, width)), None)
    if start is None or _score(sample, separator)[1] == 0:
        raise InputError("It holds no table of numbers. Check that it is a text export.")
    body = [(n, cells) for n, cells in rows[start:] if not _is_comment(cells[0])]
    # Empty columns and columns of remarks are left out.
    used = [k for k in range(width) if any(_is_number(c[k]) for _, c in body if k < len(c))]
    titles = (_title_cells(line, separator, width) for _, line in numbered[:start])
    preamble = [[(cells + [""] * width)[k] for k in used] for cells in titles]
    return Table(preamble, _numbers(body, width, used))


def _title_cells(line: str, separator: str, width: int) -> list[str]:
    """A line that does not fit the columns is one cell, so that no word lands on a wrong one."""
    line = line.lstrip("#%")
    if separator != " ":
        cells = _cells(line, separator)
        return cells if _width(cells) <= width + 1 else [line]
    fitting = (_cells(line, " "), re.split(r"\s{2,}", line.strip()))
    return next((cells for cells in fitting if len(cells) == width), [line])


def _is_first_row(cells: list[str], width: int) -> bool:
    """A 0 Hz row with empty cells is data, where a short row of other numbers is a title."""
    at_rest = len(cells) >= width and re.fullmatch(r"0([.,]0*)?([eE][-+]?0+)?", cells[0])
    return _is_data(cells) and (_width(cells) >= width or bool(at_rest))


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [
            cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+(?:\s+[\[(][^\])]*[\])])*', line)
        ]
    try:
        quoted = '"' in line
        cells = (
            next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            if quoted
            else line.split(separator)
        )
    except csv.Error as error:
        raise InputError(f"It is no text table ({error}). Check the file's type.") from error
    return [cell.strip() for cell in cells]


def _is_comment(first_cell: str) -> bool:
    return first_cell.startswith(("#", "%")) and not NOT_A_NUMBER.fullmatch(first_cell)


def _is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in NUMBERS.values())


def _is_data(cells: list[str]) -> bool:
    """It is mostly numbers, unlike a title that starts with a year or a row of node numbers."""
    filled = [cell for cell in cells if cell]
    words = sum(not (_is_number(cell) or NOT_A_NUMBER.fullmatch(cell)) for cell in filled)
    fractions = sum(_is_number(cell) and not cell.isdigit() for cell in filled)
    # A damaged first cell must not turn a row of data into a title, and so lose it.
    return bool(filled) and (_is_number(filled[0]) or fractions > 1) and 2 * words < len(filled)


def _width(cells: list[str]) -> int:
    return max((k + 1 for k, cell in enumerate(cells) if cell), default=0)


def _score(lines: list[str], separator: str) -> tuple[bool, float]:
    """Whether the lines split at all, and the share of their cells that are numbers."""
    rows = [_cells(line, separator) for line in lines]
    cells = [cell for row in rows for cell in row if not NOT_A_NUMBER.fullmatch(cell)]
    share = sum(map(_is_number, cells)) / max(len(cells), 1)
    return share > 0.5 and len(cells) > len(rows), share


def _numbers(body: list[tuple[int, list[str]]], width: int, used: list[int]) -> np.ndarray:
    sample = (cells for _, cells in body[:: len(body) // 200 + 1])
    digits = "".join(cell for cells in sample for cell in cells if _is_number(cell))
    mark = "," if digits.count(",") > digits.count(".") else "."
    table = np.empty((len(body), len(used)))
    for row, (line, cells) in zip(table, body, strict=True):
        if len(cells) < width or _width(cells) > width:
            raise InputError(
                f"Line {line} has {_width(cells)} cells where the table has {width}: "
                f"{' '.join(cells)[:60]!r}. The file is truncated or damaged; mend or remove it."
            )
        row[:] = _row([cells[k] for k in used], mark, line)
    return table.T


def _row(cells: list[str], mark: str, line: int) -> list[float]:
    text = "\0".join(cells)
    if {".": ",", ",": "."}[mark] not in text and "_" not in text and text.count("\0") < len(cells):
        try:
            return list(map(float, text.replace(",", ".").split("\0")))
        except ValueError:
            pass
    return [_number(cell, mark, line) for cell in cells]


def _number(cell: str, mark: str, line: int) -> float:
    if NUMBERS[mark].fullmatch(cell):
        return float(cell.replace(",", ".").lower().replace("d", "e"))
    if NOT_A_NUMBER.fullmatch(cell):
        return np.nan
    raise InputError(
        f"Line {line}: {cell[:40]!r} is no number with the decimal mark {mark!r}. "
        "Remove text and thousands separators from the table."
    )
