"""Find the tables of numbers among lines of text, with what stands above each."""

import re
from dataclasses import dataclass

import numpy as np

from ...errors import InputError, warn
from ..text import NOT_A_NUMBER, cells_of, is_complex, is_number, numbers_of

SEPARATORS = ("\t", ";", "|", ",", " ")
LOOK_AHEAD = 8  # rows: a header may have so many rows of numbers before its last row of words
# A column of "(1.5)" or "1.5 g" is no remark: it is refused, and not left out.
NUMBER_LIKE = re.compile(r"\(?[-+]?(\d+[.,]?\d*|[.,]\d+)([eEdD][-+]?\d+)?\)?-?( \S{1,6})?")
NumberedRow = tuple[int, list[str]]  # with its line number


@dataclass(frozen=True)
class Table:
    above: list[str]  # the lines before the numbers
    preamble: list[list[str]]  # the same, cut like the numbers
    columns: list[np.ndarray]  # each real or complex


def find_tables(lines: list[str], first_line: int = 1) -> list[Table]:
    """Find the tables, with the separator and decimal mark that make the most cells numbers.

    Another table begins where, after some text, the first column starts again.
    """
    filled = {n: line for n, line in enumerate(lines, first_line) if line.strip(' \t;,|"')}
    separator = _separator(list(filled.values()))
    rows = [(n, cells_of(line, separator)) for n, line in filled.items()]
    widths = [_width(cells) for _, cells in rows[:: len(rows) // 500 + 1] if _is_data(cells)]
    width = int(np.bincount(widths).argmax()) if widths else 0
    if (start := _first_row(rows, 0, width)) is None:
        raise InputError("It holds no table of numbers. Check that it is a text export.")
    tables, top = [], 0
    while start is not None:
        end, following = _extent(rows, start, width)
        above = [filled[n] for n, _ in rows[top:start]]
        tables.append(_table(above, rows[start:end], separator, width))
        top, start = end, following
    if rest := [n for n, cells in rows[top:] if _is_data(cells) and _width(cells) == width]:
        warn(f"Line {rest[0]} begins with text, and is left out as a footer.")
    return tables


def _separator(lines: list[str]) -> str:
    numeric = [line for line in lines[:: len(lines) // 500 + 1] if re.match(r"\W*\d", line)]
    sample = (numeric or lines)[len(numeric or lines) // 2 :][:20]

    def score(separator: str) -> tuple[bool, float]:
        """Tell whether the lines split at all, and what share of their cells are numbers."""
        rows = [cells_of(line, separator) for line in sample]
        cells = [cell for row in rows for cell in row if not NOT_A_NUMBER.fullmatch(cell)]
        share = sum(is_number(each) or is_complex(each) for each in cells) / max(len(cells), 1)
        return share > 0.5 and len(cells) > len(rows), share

    return max(SEPARATORS, key=score)


def _first_row(rows: list[NumberedRow], top: int, width: int) -> int | None:
    for k in range(top, len(rows)):
        cells = rows[k][1]
        # A 0 Hz row with empty cells is data, where a short row of other numbers is a title.
        at_rest = len(cells) >= width and re.fullmatch(r"0([.,]0*)?([eE][-+]?0+)?", cells[0])
        if _is_caption(cells[0]) or not _is_data(cells[:width]):
            continue
        if at_rest or _width(cells) >= width:
            ahead = [each for _, each in rows[k + 1 : k + LOOK_AHEAD]]
            words = [j for j, c in enumerate(ahead) if not _is_data(c) and not _is_comment(c[0])]
            if not words or not _is_header(cells, ahead, rows[k + 2 + words[0] :]):
                return k
    return None


def _is_header(cells: list[str], ahead: list[list[str]], later: list[NumberedRow]) -> bool:
    """Tell whether a row of numbers above words is a header: no axis runs through it."""
    firsts = [each[0] for each in (cells, *ahead) if is_number(each[0])][:3]
    values = [float(re.sub("[dD]", "e", each).replace(",", ".")) for each in firsts]
    runs = len(values) == 3 and np.ptp(np.diff(values)) < 0.1 * abs(values[1] - values[0])
    return not runs and any(is_number(each[0]) for _, each in later[:LOOK_AHEAD])


def _extent(rows: list[NumberedRow], start: int, width: int) -> tuple[int, int | None]:
    """Return the row at which this table ends, and the start of the next one if there is one."""
    for k in range(start + 1, len(rows)):
        first = rows[k][1][0]
        if is_number(first) or _is_comment(first):
            continue
        if not _is_caption(first) and _is_data(rows[k][1]):
            continue
        following = _first_row(rows, k, width)
        if following is None or rows[following][1][0] == rows[start][1][0]:
            return k, following
        break  # stray text, which gets its line number as a cell that is no number
    return len(rows), None


def _table(above: list[str], rows: list[NumberedRow], separator: str, width: int) -> Table:
    body = [(n, cells) for n, cells in rows if not _is_comment(cells[0])]
    preamble = [_title_cells(line, separator, width) for line in above]
    labels = [cell for cell in body[0][1][width:] if cell]
    if len(labels) in (width, 2 * width) and not any(map(is_number, labels)):
        # The first row has a name for each column after its numbers, or a name and a unit.
        count = len(labels) // width
        preamble += [labels[k::count] for k in range(count)]
        body[0] = body[0][0], body[0][1][:width]
    # Empty columns and columns of remarks are left out.
    used = [k for k in range(width) if any(_is_numeric(c[k]) for _, c in body if k < len(c))]
    preamble = [[(cells + [""] * width)[k] for k in used] for cells in preamble]
    columns = _numbers(body, width, used)
    # NumPy writes a real column among complex ones as complex too.
    return Table(above, preamble, [each if each.imag.any() else each.real for each in columns])


def _title_cells(line: str, separator: str, width: int) -> list[str]:
    """Split a title. If it does not fit the columns it stays whole, so no word is misplaced."""
    line = line.lstrip("#%")
    cells = cells_of(line, separator)
    if separator != " " and any(cells[width + 1 :]) and all(cells[1:width]) and not cells[width]:
        return cells[:width]  # there is a note beside the heading
    if separator != " " and 1 < _width(cells) <= width + 1:
        return cells
    others = (line.strip().split(mark) for mark in '\t;,"')
    ways = (cells, re.split(r"\s{2,}", line.strip()), *others)
    fitting = ([each.strip().rstrip(",;") for each in way] for way in ways if len(way) == width)
    return next(fitting, [line.strip()])


def _is_note(beyond: list[str]) -> bool:
    """Tell whether the cells beyond a table are a remark, which begins with words."""
    first = next(filter(None, beyond))
    return bool(re.match(r"[^\W\d]{2}", first)) and not NOT_A_NUMBER.fullmatch(first)


def _is_numeric(cell: str) -> bool:
    return bool(NUMBER_LIKE.fullmatch(cell)) or is_complex(cell)


def _is_comment(first_cell: str) -> bool:
    return first_cell.startswith(("#", "%")) and not NOT_A_NUMBER.fullmatch(first_cell)


def _is_caption(first_cell: str) -> bool:
    """Tell whether a cell has only words. A damaged number must not lose its row as a title."""
    return not re.search(r"\d", first_cell) and not NOT_A_NUMBER.fullmatch(first_cell)


def _is_data(cells: list[str]) -> bool:
    """Tell whether a row is mostly numbers, unlike a title with a year or a row of nodes."""
    filled = [cell for cell in cells if cell]
    if filled and is_complex(filled[0]):
        return True
    words = sum(not (is_number(c) or NOT_A_NUMBER.fullmatch(c) or is_complex(c)) for c in filled)
    fractions = sum(is_number(cell) and not cell.isdigit() for cell in filled)
    return bool(filled) and (is_number(filled[0]) or fractions > 0) and 2 * words < len(filled)


def _width(cells: list[str]) -> int:
    return next((k for k in range(len(cells), 0, -1) if cells[k - 1]), 0)


def _numbers(body: list[NumberedRow], width: int, used: list[int]) -> np.ndarray:
    sample = (cells for _, cells in body[:: len(body) // 200 + 1])
    digits = "".join(cell for cells in sample for cell in cells if is_number(cell))
    mark = "," if digits.count(",") > digits.count(".") else "."
    has_complex = any(is_complex(cell) for cell in body[len(body) // 2][1])
    table = np.empty((len(body), len(used)), complex if has_complex else float)
    for row, (line, cells) in zip(table, body, strict=True):
        if len(cells) < width or (any(cells[width:]) and not _is_note(cells[width:])):
            raise InputError(
                f"Line {line} has {_width(cells)} cells where the table has {width}: "
                f"{' '.join(cells)[:60]!r}. The file is truncated or damaged; mend or remove it."
            )
        row[:] = numbers_of([cells[k] for k in used], mark, line, has_complex)
    return table.T
