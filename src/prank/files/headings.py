"""What the words above a column say that it holds."""

import re
from dataclasses import dataclass

ROLES = {  # the first that matches counts: "dB re 1 V" is no real part
    "coherence": r"coh|coherence|kohärenz|comment",
    "phase": r"pha?|phase|angle|arg|fase|(phasen)?winkel|deg(ree)?s?|grad|graus|°|rad(ians?)?(?!/)",
    "db": r"db",
    "magnitude": r"mag|magn|magnitude|abs|ampl?|amplitude|modulus|betrag|gain",
    "real": r"re|real|realteil|réel(le)?",
    "imag": r"im|imag|imaginary|imagin[aä]r(teil|io|ia)?|imaginaire",
    "frequency": r"f|fr[eé]q(u[eê]n\w+)?|[km]?hz|rad/s(ec)?|omega|rpm",
    "time": r"t|time|zeit|temps|tempo|(?<![/\w])[mµu]?s(ec(onds?)?)?(?![/\w^])",
}
WORDS = {
    role: re.compile(rf"(?<![^\W\d_])({words})(?![^\W\d_])", re.IGNORECASE)
    for role, words in ROLES.items()
}
AXES = ("frequency", "time")
BARE_UNIT = re.compile(r"[\[(]?([km]?hz|rad/s|m?s|sec)[\])]?", re.IGNORECASE)
OURS = re.compile(r"(Re|Im|Signal) (.*) \[([^\]]*)\]")
KINDS = {"Re": "real", "Im": "imag", "Signal": "signal"}
BRACKETS = re.compile(r"\[([^\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)\s*$")


@dataclass(frozen=True)
class Heading:
    text: str
    role: str  # a key of ROLES, or "signal"
    name: str
    unit: str


def headings(preamble: list[list[str]], count: int) -> list[Heading] | None:
    """From the last rows above the numbers: names, and units if there is a row of them."""
    rows: list[list[str]] = []
    for cells in reversed(preamble[-3:]):
        units_only = rows and BARE_UNIT.fullmatch(rows[0][0])
        named = (
            rows
            and not units_only
            and all(_heading([row[k] for row in rows], k).name for k in range(1, count))
        )
        if named or not any(cells[1:]) or (not rows and 2 * sum(map(bool, cells)) < count):
            break
        if rows and count > 2 and sum(map(bool, cells[1:])) < (count - 1) // 2:
            break
        rows.insert(0, cells)
    return [_heading([row[k] for row in rows], k) for k in range(count)] if rows else None


def _heading(cells: list[str], position: int) -> Heading:
    text = " ".join(filter(None, cells))
    if position and (ours := OURS.fullmatch(text)) and not WORDS["db"].search(ours[3]):
        return Heading(text, KINDS[ours[1]], ours[2], ours[3])
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)  # ReH11, PhaseDeg
    role = next(
        (each for each in (ROLES if position else [*AXES, *ROLES]) if WORDS[each].search(spaced)),
        "signal",
    )
    if position and role in AXES and not re.search("freq|hz|time|zeit", text, re.IGNORECASE):
        role = "signal"
    name, unit = _name_and_unit(cells)
    if role not in ("signal", *AXES):
        for word in ("phase", "db", "magnitude", "real", "imag"):
            name = WORDS[word].sub(" ", re.sub(r"(?i)\bpart\b", "", name))
    return Heading(text, role, " ".join(name.strip(" _-:.()[]").split()), unit)


def _name_and_unit(cells: list[str]) -> tuple[str, str]:
    if len(cells) > 1 and not any(
        WORDS[role].fullmatch(cells[-1]) for role in ("real", "imag", "magnitude")
    ):
        *names, unit = cells
        if not BRACKETS.search(unit) or unit[0] in "[(":
            found = BRACKETS.fullmatch(unit)
            return " ".join(names), (found[1] or found[2] or "") if found else unit.strip("-")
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
