"""Find each column's name and unit among the rows of text above a table."""

import re
from typing import NamedTuple

import numpy as np

from ...data import is_number, parse
from .words import ANY_PART, DECIBELS, PARTS, UNIT_WORDS, has, only, without, words_in

SETTINGS = re.compile(r"(?i)gain|sensitiv|range|offset|scale|rate|samples|[:=]$")
UNITS_CAPTION = re.compile(r"\W*(\w+[ _])?(units?|einheit)\W*", re.IGNORECASE)
NAMES_CAPTION = re.compile(r"\W*(channel|kanal|signal|dof|title|label|(\w+[ _])?name)s?\W*", re.I)
OURS = re.compile(r"(Re|Im|Signal) (.*) \[([^\]]*)\]")
BRACKETS = re.compile(r"\[([^\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)\s*$")
PART_WORDS = ANY_PART - UNIT_WORDS
LOOKED_AT, MOST_ROWS = 12, 3  # rows above the numbers; and of those, rows in one heading

CellRows = list[list[str]]


class Heading(NamedTuple):
    name: str
    unit: str
    role: str = ""  # only a table that we wrote states one


def headings(preamble: CellRows, count: int, axis: int | None) -> list[Heading]:
    """Find the headings of `count` columns. `axis` is the column whose values look like one."""
    if axis and axis > 1:  # the captions of the rows stand above the axis
        found = headings([[c[axis], *c[:axis], *c[axis + 1 :]] for c in preamble], count, 0)
        return [*found[1 : axis + 1], found[0], *found[axis + 1 :]]
    usable = [cells for cells in preamble[-LOOKED_AT:] if not _is_setting(cells)]
    usable = [*map(_spanned, usable[:-1]), *usable[-1:]]
    rows = _captioned(usable) or _last_rows(usable, count)
    if rows and axis is None and UNITS_CAPTION.fullmatch(rows[-1][0]):
        rows = [["", *cells[1:]] for cells in rows]
    return [heading([row[k] for row in rows]) for k in range(count)]


def _is_setting(cells: list[str]) -> bool:
    """Tell whether a row holds gains, or a key and value. Whole numbers throughout are names."""
    filled = [cell for cell in cells[1:] if cell]
    if len(filled) == len(cells) - 1 and all(map(str.isdigit, filled)):
        return bool(SETTINGS.search(cells[0]))
    is_key = any(cell.endswith((":", "=")) for cell in cells) and not all(cells)
    return is_key or (bool(filled) and all(map(is_number, filled)))


def _spanned(cells: list[str]) -> list[str]:
    """Repeat cells that each span as many columns, as merged ones in a spreadsheet do."""
    filled = [k for k, cell in enumerate(cells) if k and cell]
    spans = set(np.diff([*filled, len(cells)]).tolist())
    if len(filled) < 2 or filled[0] > 2 or len(spans) > 1:
        return cells
    return cells[: filled[0]] + [cells[k] for k in filled for _ in range(*spans)]


def _is_part(cell: str) -> bool:
    return only(heading([cell]).name or cell, ANY_PART)


def _is_parts_row(cells: list[str]) -> bool:
    return len(cells) > 1 and all(map(_is_part, cells[1:]))


def _captioned(rows: CellRows) -> CellRows:
    """Pick the rows of names, parts and units, where the first column says what each holds."""
    names, units = (
        [cells for cells in rows if caption.fullmatch(cells[0]) and all(cells[1:]) and cells[1:]]
        for caption in (NAMES_CAPTION, UNITS_CAPTION)
    )
    parts = [cells for cells in rows if _is_parts_row(cells) and cells not in units]
    return [*names[-1:], *parts[-1:], *units[-1:]] if names and units else []


def _last_rows(preamble: CellRows, count: int) -> CellRows:
    """Take rows upwards until each column has a name, and one more if that names the parts."""
    rows: CellRows = []
    for cells in reversed(preamble[-MOST_ROWS:]):
        units_only = len(rows) == 1 and all(map(_is_unit, filter(None, rows[0][1:])))
        names = (heading([row[k] for row in rows]).name for k in range(1, count))
        named = rows and not units_only and all(without(n, ANY_PART).strip(" .()") for n in names)
        if (named and not _is_parts_row(cells)) or not any(cells[min(count - 1, 1) :]):
            break
        if not rows and 2 * sum(map(bool, cells)) < count:
            break
        if rows and sum(map(bool, cells[1:])) < (count - 1) // 2:
            break
        rows.insert(0, cells)
    return rows


def _is_unit(text: str) -> bool:
    bare = text.strip("[]() -").lower()
    return bare in ("", "eu", "db") or parse(text) is not None or parse(bare) is not None


def heading(cells: list[str]) -> Heading:
    """Split a column's cells, one from each row of the heading, into its name and its unit."""
    cells = [cell for cell in cells if cell.strip("-")]
    text = " ".join(cells)
    if (ours := OURS.fullmatch(text)) and not has(ours[3], DECIBELS):
        return Heading(ours[2], ours[3], {"Re": "real", "Im": "imag", "Signal": "signal"}[ours[1]])
    found = BRACKETS.search(text)
    if len(cells) > 1 and _is_unit(cells[-1]):
        bracketed = BRACKETS.fullmatch(cells[-1])
        unit = (bracketed[1] or bracketed[2] or "") if bracketed else cells[-1]
        name = " ".join(cells[:-1]).replace(f"[{unit}]", "").replace(f"({unit})", "")
    elif found and not (found[2] and _is_call(text[: found.start()], found[2])):
        name, unit = text[: found.start()] + text[found.end() :], found[1] or found[2] or ""
    elif len(cells) > 1 and not (found or has(cells[-1], PART_WORDS) or _is_part(cells[0])):
        name, unit = " ".join(cells[:-1]), cells[-1]
    else:
        name, unit = text, ""
    if has(unit, PART_WORDS) and not has(unit, DECIBELS):  # as in "A (Real)"
        name += " " + " ".join(word for word in words_in(unit) if word in PART_WORDS)
        unit = without(unit, PART_WORDS | {"part"}).strip(" .,")
    return Heading(" ".join(name.strip(" _-:.|").split()), unit)


def _is_call(before: str, inside: str) -> bool:
    """Tell whether brackets are a call, as in "real(A)", unlike "Phase (deg)" or "Mag (g/N)"."""
    is_unit = (_is_unit(inside) and before.endswith(" ")) or has(inside, UNIT_WORDS)
    return only(before, PART_WORDS - PARTS["coherence"]) and not is_unit
