"""Find the tables of numbers among lines of text, with what stands above each."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ...data import NUMBER, is_number, number_of
from ...errors import InputError, warn
from ..text import cells_of
from .cells import NOT_A_NUMBER, Rows, columns_of, is_complex, is_value, numeric_columns

SEPARATORS = ("\t", ";", "|", ",", " ")
LOOK_AHEAD = 8  # rows: a header may have so many rows of numbers before its last row of words
MOST_TITLES = 10_000  # rows above a table; other text is not searched to its end
SPACED_TITLE = re.compile(r'"[^"]*"|\S+(?:\s+[\[(][^\])]*[\])],?)*')  # a unit stays with its name
REMARKS = ("comment", "comments")


@dataclass(frozen=True)
class Table:
    above: list[str]  # the lines before the numbers
    preamble: list[list[str]]  # the same, cut like the numbers
    columns: list[np.ndarray]  # each real or complex
    units: list[str]  # that are typed in the cells of each column
    lines: np.ndarray  # the number of each row's line in the file


def find_tables(lines: list[str], first_line: int = 1) -> list[Table]:
    """Find the tables, with the separator and decimal mark that make the most cells numbers.

    Another table begins where, after some text, the first column starts again.
    """
    rows = Rows.of(lines, first_line, "")
    rows = replace(rows, separator=_separator(rows.lines))
    widths = [_width(cells) for cells in rows[:: len(rows) // 100 + 1] if _is_data(cells)]
    width = int(np.bincount(widths).argmax()) if widths else 0
    if (start := _first_row(rows, 0, width)) is None:
        raise InputError("It holds no table of numbers. Check that it is a text export.")
    tables, top = [], 0
    while start is not None:
        end, following = _extent(rows, start, width)
        tables.append(_table(rows.lines[top:start], rows[start:end], width))
        top, start = end, following
    footer = zip(rows.numbers[top:], rows[top:], strict=True)
    if line := next((n for n, cells in footer if _is_data(cells) and _width(cells) == width), 0):
        warn(f"Line {line} begins with text, and is left out as a footer.")
    return tables


def _separator(lines: list[str]) -> str:
    numeric = [line for line in lines[:: len(lines) // 500 + 1] if re.match(r"\W*\d", line)]
    sample = (numeric or lines)[len(numeric or lines) // 2 :][:20]

    def score(separator: str) -> tuple[bool, float]:
        """Tell whether the lines split at all, and what share of their cells are numbers."""
        rows = [cells_of(line[:2000], separator) for line in sample]
        cells = [cell for row in rows for cell in row if not NOT_A_NUMBER.fullmatch(cell)]
        share = sum(map(is_value, cells)) / max(len(cells), 1)
        return share > 0.5 and len(cells) > len(rows), share

    return max(SEPARATORS, key=score)


def _first_row(rows: Rows, top: int, width: int) -> int | None:
    for k, cells in enumerate(rows[top : top + MOST_TITLES], top):
        # A 0 Hz row with empty cells is data, where a short row of other numbers is a title.
        at_rest = len(cells) >= width and is_number(cells[0]) and not number_of(cells[0])
        if _is_caption(cells[0]) or not _is_data(cells[:width]):
            continue
        if at_rest or _width(cells) >= width:
            ahead = list(rows[k + 1 : k + LOOK_AHEAD])
            words = [j for j, c in enumerate(ahead) if not _is_data(c) and not _is_comment(c[0])]
            if not words or not _is_header([cells, *ahead], rows[k + 2 + words[0] :]):
                return k
    return None


def _is_header(first: list[list[str]], later: Rows) -> bool:
    """Tell whether a row of numbers above words is a header: no axis runs through it."""
    values = [number_of(cells[0]) for cells in first if is_number(cells[0])][:3]
    runs = len(values) == 3 and np.ptp(np.diff(values)) < 0.1 * abs(values[1] - values[0])
    return not runs and any(is_number(cells[0]) for cells in later[:LOOK_AHEAD])


def _extent(rows: Rows, start: int, width: int) -> tuple[int, int | None]:
    """Return the row at which this table ends, and the start of the next one if there is one."""
    has_number_first = re.compile(rf'[ "]*{NUMBER.pattern}[ "]*($|[{rows.separator}])').match
    for k in (k for k in range(start + 1, len(rows)) if not has_number_first(rows.lines[k])):
        cells = rows.cells(k)
        if _is_comment(cells[0]) or (not _is_caption(cells[0]) and _is_data(cells)):
            continue
        following = _first_row(rows, k, width)
        if following is None or rows.cells(following)[0] == rows.cells(start)[0]:
            return k, following
        break  # stray text, which gets its line number as a cell that is no number
    return len(rows), None


def _table(above: list[str], rows: Rows, width: int) -> Table:
    firsts = (line.lstrip(' "').partition(rows.separator)[0] for line in rows.lines)
    body = rows.where([not _is_comment(each.rstrip(' "')) for each in firsts])
    first, separator = rows.cells(0), rows.separator
    preamble = [_title_cells(line, separator, width, len(first)) for line in above]
    labels = [cell for cell in first[width:] if cell]
    if len(labels) in (width, 2 * width) and not any(map(is_number, labels)):
        # The first row has a name for each column after its numbers, or a name and a unit.
        count = len(labels) // width
        preamble += [labels[k::count] for k in range(count)]
        body.lines[0] = separator.join(f'"{cell}"' for cell in first[:width])
    if not (used := numeric_columns(body, width)):
        raise InputError("It holds no table of numbers. Check that it is a text export.")
    for k, name in enumerate(next((cells for cells in preamble[-2:] if cells[1:]), [])):
        if name and k not in used and not any(first[k : k + 1]) and name.lower() not in REMARKS:
            warn(f"The column {name!r} holds no numbers, and is left out.")
    preamble = [[(cells + [""] * width)[k] for k in used] for cells in preamble]
    numbers, units = columns_of(body, used, width)
    # NumPy writes a real column among complex ones as complex too.
    columns = [each if each.imag.any() else each.real for each in numbers]
    return Table(above, preamble, columns, units, body.numbers)


def _title_cells(line: str, separator: str, width: int, widest: int) -> list[str]:
    """Split a title. If it does not fit the columns it stays whole, so no word is misplaced."""
    line = line.lstrip("#%")
    spaced = [cell.strip('"') for cell in SPACED_TITLE.findall(line)]
    cells = spaced if separator == " " else cells_of(line, separator)
    if separator != " " and any(cells[width + 1 :]) and all(cells[1:width]) and not cells[width]:
        return cells[:width]  # there is a note beside the heading
    if separator != " " and 1 < _width(cells) <= max(width + 1, widest):
        return cells
    others = (line.strip().split(mark) for mark in '\t;,"')
    ways = (cells, re.split(r"\s{2,}", line.strip()), *others)
    fitting = ([each.strip().rstrip(",;") for each in way] for way in ways if len(way) == width)
    return next(fitting, [line.strip()])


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
    words = sum(not (is_value(cell) or NOT_A_NUMBER.fullmatch(cell)) for cell in filled)
    fractions = sum(is_number(cell) and not cell.isdigit() for cell in filled)
    return bool(filled) and (is_value(filled[0]) or fractions > 0) and 2 * words < len(filled)


def _width(cells: list[str]) -> int:
    return next((k for k in range(len(cells), 0, -1) if cells[k - 1]), 0)
