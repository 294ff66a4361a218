"""Decode a text file, and cut its lines into cells and numbers."""

import codecs
import csv
import re
from collections.abc import Sequence

import numpy as np

from ..errors import InputError

NOT_A_NUMBER = re.compile(r"[-+]?(nan|inf(inity)?|∞|1[.,]#\w+)|#[A-Z/0]+[!?]?|n/?a|", re.IGNORECASE)
NUMBERS = {
    mark: re.compile(rf"[-+]?(\d+(\{mark}\d*)?|\{mark}\d+)([eEdD][-+]?\d+)?") for mark in ".,"
}
_SIZE = r"(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"
COMPLEX = re.compile(rf"(?P<open>\()?[-+]?{_SIZE} ?(\+-|[-+]) ?{_SIZE}[ij](?(open)\))")
SPACED_CELL = re.compile(r'"[^"]*"|\S+(?:\s+[\[(](?![-+]?[\d.]+[eE.\d+-]*j)[^\])]*[\])],?)*')
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def wide_encoding(content: bytes) -> str | None:
    """Return the encoding that a byte-order mark, or the zeros of UTF-16, give away."""
    start = content[:200]
    unmarked = {"utf-16-le": start[1::2], "utf-16-be": start[::2]}
    marked = [name for mark, name in BYTE_ORDER_MARKS if content.startswith(mark)]
    found = marked or [name for name, high in unmarked.items() if high.count(0) > 0.8 * len(high)]
    return found[0] if found else None


def decode(content: bytes) -> str:
    """Decode text. Windows-1252 stands in for all legacy code pages, as only labels differ."""
    if encoding := wide_encoding(content):
        return content.decode(encoding, "replace")
    try:
        return content.decode()
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def split_lines(text: str) -> list[str]:
    """Split at any line ending, and make minus signs and non-breaking spaces plain."""
    return re.split(r"\r*\n|\r", text.replace("−", "-").replace("\xa0", " ").rstrip("\x1a\0"))


def cells_of(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [cell.strip('"') for cell in SPACED_CELL.findall(line)]
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"It is no text table ({error}). Check the file's type.") from error
    return [cell.strip() for cell in cells]


def is_number(cell: str) -> bool:
    return bool(NUMBERS["."].fullmatch(cell) or NUMBERS[","].fullmatch(cell))


def is_complex(cell: str) -> bool:
    """Tell whether a cell is complex as NumPy or MATLAB write it: (1.5-2e-03j), 1.5-0.002i."""
    return cell.endswith(("j", "i", "j)")) and bool(COMPLEX.fullmatch(cell))


def numbers_of(cells: list[str], mark: str, line: int, has_complex: bool) -> Sequence[complex]:
    """Convert cells with this decimal `mark` to numbers. `line` is named in an error."""
    if has_complex:
        return [_complex(cell) if is_complex(cell) else _number(cell, mark, line) for cell in cells]
    text = "\0".join(cells)
    if {".": ",", ",": "."}[mark] not in text and "_" not in text and text.count("\0") < len(cells):
        try:
            return list(map(float, text.replace(",", ".").split("\0")))
        except ValueError:
            pass
    return [_number(cell, mark, line) for cell in cells]


def _complex(cell: str) -> complex:
    return complex(cell.replace("i", "j").replace(" ", "").replace("+-", "-"))


def _number(cell: str, mark: str, line: int) -> float:
    if NUMBERS[mark].fullmatch(cell):
        return float(cell.replace(",", ".").lower().replace("d", "e"))
    if NOT_A_NUMBER.fullmatch(cell):
        return np.nan
    raise InputError(
        f"Line {line}: {cell[:40]!r} is no number with the decimal mark {mark!r}. "
        "Remove text and thousands separators from the table."
    )
