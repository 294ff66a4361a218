"""Find each column's name and unit among the rows of text above a table."""

import re
from typing import NamedTuple

import numpy as np

from ...data import parse
from ..text import is_number
from .words import ANY_PART, DECIBELS, PARTS, UNIT_WORDS, has, only, without, words_in

SETTINGS = re.compile(r"(?i)gain|sensitiv|range|offset|scale|rate|samples|[:=]$")
UNITS_CAPTION = re.compile(r"\W*(\w+[ _])?(units?|einheit)\W*", re.IGNORECASE)
NAMES_CAPTION = re.compile(r"\W*(channel|kanal|signal|dof|title|label|(\w+[ _])?name)s?\W*", re.I)
OURS = re.compile(r"(Re|Im|Signal) (.*) \[([^\]]*)\]")
BRACKETS = re.compile(r"\[([^\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)\s*$")
PART_WORDS = ANY_PART - UNIT_WORDS
LOOKED_AT, MOST_ROWS = 12, 3  # rows above the numbers; and of those, rows in one heading

Rows = list[list[str]]


class Heading(NamedTuple):
    name: str
    unit: str
    role: str = ""  # only a table that we wrote states one


def headings(preamble: Rows, count: int, axis: int | None) -> list[Heading]:
    """Those of `count` columns. `axis` is the column whose values look like one."""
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
    """A row of gains, or a key with its value. Whole numbers in each column are names."""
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


def _is_parts_row(cells: list[str]) -> bool:
    return bool(cells[1:]) and all(
        only(heading([each]).name or each, ANY_PART) for each in cells[1:]
    )


def _captioned(rows: Rows) -> Rows:
    """Where the first column says what each row holds: the names, the parts, and the units."""
    names, units = (
        [cells for cells in rows if caption.fullmatch(cells[0]) and all(cells[1:]) and cells[1:]]
        for caption in (NAMES_CAPTION, UNITS_CAPTION)
    )
    parts = [cells for cells in rows if _is_parts_row(cells) and cells not in units]
    return [*names[-1:], *parts[-1:], *units[-1:]] if names and units else []


def _last_rows(preamble: Rows, count: int) -> Rows:
    """Upwards until each column has a name, and one row further if that names the parts."""
    rows: Rows = []
    for cells in reversed(preamble[-MOST_ROWS:]):
        units_only = len(rows) == 1 and all(map(_is_unit, filter(None, rows[0][1:])))
        names = (heading([row[k] for row in rows]).name for k in range(1, count))
        named = rows and not units_only and all(without(n, ANY_PART).strip(" .()") for n in names)
        if (named and not _is_parts_row(cells)) or not any(cells[1:]):
            break
        if (
            2 * sum(map(bool, cells)) < count
            if not rows
            else sum(map(bool, cells[1:])) < (count - 1) // 2
        ):
            break
        rows.insert(0, cells)
    return rows


def _is_unit(text: str) -> bool:
    bare = text.strip("[]() -").lower()
    return bare in ("", "eu", "db") or parse(text) is not None or parse(bare) is not None


def heading(cells: list[str]) -> Heading:
    """From a column's cells in the rows of the heading."""
    cells = [cell for cell in cells[:-1] if cell.strip("-")] + [
        c for c in cells[-1:] if c.strip("-")
    ]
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
    elif (
        len(cells) > 1
        and not found
        and not has(cells[-1], PART_WORDS)
        and not _is_parts_row(["", cells[0]])
    ):
        name, unit = " ".join(cells[:-1]), cells[-1]
    else:
        name, unit = text, ""
    if has(unit, PART_WORDS) and not has(unit, DECIBELS):  # as in "A (Real)"
        name += " " + " ".join(word for word in words_in(unit) if word in PART_WORDS)
        unit = without(unit, PART_WORDS | {"part"}).strip(" .,")
    return Heading(" ".join(name.strip(" _-:.|").split()), unit)


def _is_call(before: str, inside: str) -> bool:
    """As "real(A)" is, and "Phase (deg)" and "Mag (g/N)" are not."""
    return (
        only(before, PART_WORDS - PARTS["coherence"])
        and not (_is_unit(inside) and before.endswith(" "))
        and not has(inside, UNIT_WORDS)
    )
