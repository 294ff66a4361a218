"""What a cell of a table can hold, and rows of such cells as columns of numbers."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ...data import NUMBER, conversion, number_of, numbers_of, parse
from ...errors import InputError
from ..interpretation.axes import si_factor
from ..interpretation.words import UNIT_WORDS
from ..text import cells_of, split_cells

NOT_A_NUMBER = re.compile(r"[-+]?(nan|inf(inity)?|∞|1[.,]#\w+)|#[A-Z/0]+[!?]?|n/?a|", re.IGNORECASE)
WITH_UNIT = re.compile(rf"({NUMBER.pattern})\s*([^\d\s.,+-]\S{{0,11}})?")
# A column of "(1.5)" or "1.5 pc" is no remark: it is refused, and not left out.
NUMBER_LIKE = re.compile(rf"\(?{NUMBER.pattern}\)?-?( \S{{1,6}})?")
_SIZE = r"(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"
COMPLEX = re.compile(rf"(?P<open>\()?[-+]?{_SIZE} ?(\+-|[-+]) ?{_SIZE}[ij](?(open)\))")
AT_A_TIME = 2**14  # cells; as text they take ten times the memory of their numbers


@dataclass(frozen=True)
class Rows:
    """The `lines` of a table with their `numbers` in the file. Each is split when it is used."""

    lines: list[str]
    numbers: np.ndarray
    separator: str

    @classmethod
    def of(cls, lines: list[str], first_line: int, separator: str) -> "Rows":
        rows = cls(lines, np.arange(len(lines)) + first_line, separator)
        return rows.where([bool(line.strip(' \t;,|"')) for line in lines])

    def where(self, flags: list[bool]) -> "Rows":
        lines = [line for line, flag in zip(self.lines, flags, strict=True) if flag]
        return Rows(lines, self.numbers[flags], self.separator)

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, span: slice) -> "Rows":
        return Rows(self.lines[span], self.numbers[span], self.separator)

    def __iter__(self) -> Iterator[list[str]]:
        return map(self.cells, range(len(self)))

    def cells(self, row: int) -> list[str]:
        return cells_of(self.lines[row], self.separator)


def unit_of(cell: str) -> str | None:
    """Return the unit after a cell's number: "" if it has none, and None if it is no number."""
    if not (found := WITH_UNIT.fullmatch(cell)):
        return None
    unit = found[2] or ""
    return unit if not unit or unit.lower() in UNIT_WORDS or parse(unit) else None


def is_complex(cell: str) -> bool:
    """Tell whether a cell is complex as NumPy or MATLAB write it: (1.5-2e-03j), 1.5-0.002i."""
    return cell.endswith(("j", "i", "j)")) and bool(COMPLEX.fullmatch(cell))


def is_value(cell: str) -> bool:
    return unit_of(cell) is not None or is_complex(cell)


def numeric_columns(body: Rows, width: int) -> list[int]:
    """List those of the first `width` columns that are neither empty nor only remarks."""
    others = set(range(width))
    for line in body.lines:
        cells = split_cells(line, body.separator)
        filled = [(k, cells[k].strip()) for k in others if k < len(cells) and cells[k]]
        others -= {k for k, cell in filled if is_value(cell) or NUMBER_LIKE.fullmatch(cell)}
        if not others:
            break
    return [k for k in range(width) if k not in others]


def columns_of(body: Rows, used: list[int], width: int | None) -> tuple[np.ndarray, list[str]]:
    """Convert the `used` cells to (columns, rows), and return each column's unit if it has one.

    Beyond any `width`, a row may only hold a remark.
    """
    sample = list(body[:: len(body) // 200 + 1])
    digits = "".join(cell for cells in sample for cell in cells[:20] if is_value(cell))
    wrong_mark = "." if digits.count(",") > digits.count(".") else ","
    likely = (body.cells(len(body) // 2), *sample[::-20])
    middle = max(likely, key=lambda cells: sum(map(is_value, cells))) + [""] * (used[-1] + 2)
    # Between spaces, a value such as "1 kHz" is two cells. Elsewhere, only an axis may be.
    is_unit = parse if body.separator == " " else si_factor
    apart = [k for k in used if k + 1 not in used and middle[k + 1] and is_unit(middle[k + 1])]
    units = [middle[k + 1] if k in apart else unit_of(middle[k]) or "" for k in used]
    has_complex = any(is_complex(cell) for cell in (*middle, *body.cells(0)))
    table = np.empty((len(body), len(used)), complex if has_complex else float)
    for start in range(0, len(body), count := AT_A_TIME // len(used) + 1):
        part, block = body[start : start + count], table[start : start + count]
        rows = [split_cells(line, body.separator) for line in part.lines]
        for number, cells in zip(part.numbers.tolist(), rows, strict=True):
            if len(cells) <= used[-1] or (width and any(cells[width:])):
                _check_width(cells, number, used[-1] + 1, width or len(cells))
        text = "\0".join([cells[k] for cells in rows for k in used])
        if wrong_mark not in text and "_" not in text and not any(units):
            with suppress(ValueError):
                block[:] = numbers_of(text, "\0").reshape(block.shape)
                continue
        for values, number, cells in zip(block, part.numbers, rows, strict=True):
            own = ("".join(cells[k : k + 1 + (k in apart)]).strip() for k in used)
            pairs = zip(own, units, strict=True)
            values[:] = [_value(*each, wrong_mark, has_complex, number) for each in pairs]
    return table.T, units


def _check_width(cells: list[str], line: int, fewest: int, width: int) -> None:
    beyond = next(filter(None, map(str.strip, cells[width:])), "none")
    if len(cells) < fewest or NOT_A_NUMBER.fullmatch(beyond) or not re.match(r"[^\W\d]{2}", beyond):
        cause = f"Line {line} has {len(cells)} cells where the table has {max(fewest, width)}"
        raise InputError(f"{cause}: {' '.join(cells)[:60]!r}. It is truncated or damaged; mend it.")


def _value(cell: str, unit: str, wrong_mark: str, has_complex: bool, line: int) -> complex:
    """Convert a cell to the `unit` of its column. A mark that is wrong may group thousands."""
    if has_complex and is_complex(cell):
        return complex(cell.replace("i", "j").replace(" ", "").replace("+-", "-"))
    if NOT_A_NUMBER.fullmatch(cell):
        return np.nan
    found = WITH_UNIT.fullmatch(cell)
    own = (found and found[2]) or ""
    factor = 1 if own == unit else own and unit and conversion(own, unit)
    if found and factor and wrong_mark not in found[1]:
        return number_of(found[1]) * factor
    remedy = "Use one decimal mark, no thousands separators, and a unit in each cell or in none."
    raise InputError(f"Line {line}: {cell[:40]!r} is no number like those of its column. {remedy}")
