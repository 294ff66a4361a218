"""What the words above a column say that it holds."""

import re
from dataclasses import dataclass

from .text import is_number

ROLES = {  # the first that matches counts: "dB re 1 V" is no real part
    "remark": r"comments?",
    "coherence": r"coh|coher[eê]n\w+|kohärenz|coerência|gamma(?=\W*[2²])",
    "phase": r"pha?|phase|angle|arg|fase|(phasen)?winkel|deg(ree)?s?|grad|graus|°|rad(ians?)?(?!/)",
    "db": r"db",
    "magnitude": r"mag|magn|magnitude|abs|ampl?|amplitude|modulus|betrag|gain",
    "real": r"re|real|realteil|réel(le)?",
    "imag": r"im|imag|imaginary|imagin[aä]r(teil|io|ia)?|imaginaire",
    "order": r"orders?|ordnung",
    "frequency": r"f|fr[eé]q(u[eê]n\w+)?|[km]?hz|rad/s(ec)?|omega|rpm",
    "time": r"t|time|zeit|temps|tempo|(?<![/\w])[mµu]?s(ec(onds?)?)?(?![/\w^])",
    "counter": r"samples?|index|no|nr|line number",
}
WORDS = {
    role: re.compile(rf"(?<![^\W\d_])({words})(?![^\W\d_])", re.IGNORECASE)
    for role, words in ROLES.items()
}
AXES = ("order", "frequency", "time", "counter")
_UNIT = r"[kmµucd]?(?:hz|m|s|n|v|pa|g)|sec|nm|lbf?|in|db|deg|rad|°|eu|rpm|volts?|newtons?|1|-+"
UNIT = re.compile(
    rf"[\[( ]*({_UNIT})((\^?-?\d|²)?[ )]*[/*·][ (]*({_UNIT}))*(\^?-?\d|²)?[\]) ]*", re.I
)
UNITS_CAPTION = re.compile(r"\W*(\w+[ _])?(units?|einheit)\W*", re.IGNORECASE)
NAMES_CAPTION = re.compile(r"\W*(channel|kanal|signal|dof|title|label|(\w+[ _])?name)s?\W*", re.I)
PARTS = ("phase", "db", "magnitude", "real", "imag", "coherence")
OURS = re.compile(r"(Re|Im|Signal) (.*) \[([^\]]*)\]")
KINDS = {"Re": "real", "Im": "imag", "Signal": "signal"}
BRACKETS = re.compile(r"\[([^\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)\s*$")


@dataclass(frozen=True)
class Heading:
    text: str
    role: str  # a key of ROLES, or "signal"
    name: str
    unit: str


def headings(preamble: list[list[str]], count: int, axis: int | None) -> list[Heading]:
    """From the last rows above the numbers. `axis` is the column whose values look like one."""
    if axis and axis > 1:  # the captions of the rows stand above the axis
        found = headings([[c[axis], *c[:axis], *c[axis + 1 :]] for c in preamble], count, 0)
        return [*found[1 : axis + 1], found[0], *found[axis + 1 :]]
    usable = [cells for cells in preamble[-12:] if not _is_setting(cells)]
    rows = _captioned(usable) or _last_rows(usable, count)
    if rows and axis is None and UNITS_CAPTION.fullmatch(rows[-1][0]):
        rows = [["", *cells[1:]] for cells in rows]
    return [heading([row[k] for row in rows], k == axis) for k in range(count)]


def _is_setting(cells: list[str]) -> bool:
    """A row of gains, or a key with its value. Whole numbers in each column are names."""
    filled = [cell for cell in cells[1:] if cell]
    if len(filled) == len(cells) - 1 and all(map(str.isdigit, filled)):
        return bool(re.search(r"(?i)gain|sensitiv|range|offset|scale|rate|samples|[:=]$", cells[0]))
    is_key = any(cell.endswith((":", "=")) for cell in cells) and not all(cells)
    return is_key or (bool(filled) and all(map(is_number, filled)))


def _captioned(rows: list[list[str]]) -> list[list[str]]:
    """Where the first column says what each row holds: the names, the parts, and the units."""
    names, units = (
        [cells for cells in rows if caption.fullmatch(cells[0]) and all(cells[1:]) and cells[1:]]
        for caption in (NAMES_CAPTION, UNITS_CAPTION)
    )
    parts = [c for c in rows if all(any(WORDS[r].fullmatch(t) for r in PARTS) for t in c[1:])]
    chosen = [*names[-1:], *(each for each in parts[-1:] if each not in units), *units[-1:]]
    return chosen if names and units else []


def _last_rows(preamble: list[list[str]], count: int) -> list[list[str]]:
    """Upwards until each column has a name."""
    rows: list[list[str]] = []
    for cells in reversed(preamble[-3:]):
        units_only = len(rows) == 1 and all(UNIT.fullmatch(each) for each in rows[0][1:] if each)
        columns = ([row[k] for row in rows] for k in range(1, count))
        named = rows and not units_only and all(heading(each).name for each in columns)
        if named or not any(cells[1:]) or (not rows and 2 * sum(map(bool, cells)) < count):
            break
        if rows and count > 2 and sum(map(bool, cells[1:])) < (count - 1) // 2:
            break
        rows.insert(0, cells)
    return rows


def heading(cells: list[str], is_axis: bool = False) -> Heading:
    """From a column's cells in the rows of the heading."""
    text = " ".join(cell for cell in cells if cell.strip("-"))
    if not is_axis and (ours := OURS.fullmatch(text)) and not WORDS["db"].search(ours[3]):
        return Heading(text, KINDS[ours[1]], ours[2], ours[3])
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)  # ReH11, PhaseDeg
    roles = [*AXES, *ROLES] if is_axis else ROLES
    role = next((each for each in roles if WORDS[each].search(spaced)), "signal")
    if not is_axis and role in AXES and not re.search("freq|hz|time|zeit", text, re.IGNORECASE):
        role = "signal"
    name, unit = _name_and_unit(cells)
    if _is_part(unit):
        unit = ""
    if role not in ("signal", *AXES):
        name = re.sub(r"(?i)\bpart\b|(?<=\b[XYZ]) trans\b", "", name)
        for word in PARTS:
            name = WORDS[word].sub(" ", name)
        name = re.sub(r"\(\W*\)", "", name)
    return Heading(text, role, " ".join(name.strip(" _-:.()[]|").split()), unit)


def _is_part(text: str) -> bool:
    return any(WORDS[role].fullmatch(text.strip(". ")) for role in ("real", "imag", "magnitude"))


def _name_and_unit(cells: list[str]) -> tuple[str, str]:
    if len(cells) > 1 and not cells[-1].strip("-"):
        return _name_and_unit(cells[:-1])
    if len(cells) > 1 and not _is_part(cells[-1]):
        *names, unit = cells
        if not BRACKETS.search(unit) or unit[0] in "[(" or UNIT.fullmatch(unit):
            found = BRACKETS.fullmatch(unit)
            unit = (found[1] or found[2] or "") if found else unit
            return " ".join(names).replace(f"[{unit}]", "").replace(f"({unit})", ""), unit
    text = " ".join(cells)
    found = BRACKETS.search(text)
    is_call = (
        found
        and found[2] is not None
        and text[: found.start()].strip().lower()
        in ("re", "im", "real", "imag", "abs", "angle", "arg")
    )
    if not found or is_call:
        return text, ""
    return text[: found.start()] + text[found.end() :], found[1] or found[2] or ""
