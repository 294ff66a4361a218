"""Read the FRFs or time records of a Universal File (data sets 58 and 58b)."""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from ..dataset import DIRECTIONS, Channel
from ..errors import InputError, warn
from .curves import Curve
from .labels import in_hz_or_seconds, quantity_of
from .text import decode
from .uff_sets import Function, split_sets

GENERAL, TIME, FRF, TRANSMISSIBILITY = 0, 1, 4, 5
UNITS_SET = 164
# Our writer puts a name that the DoF record cannot hold into the last two title lines.
FULL_NAME, NO_NODE = "Full name: ", "Numbered for UFF: "
OTHER_KINDS = {2: "auto spectrum", 3: "cross spectrum", 6: "coherence", 9: "PSD", 12: "spectrum"}
IN_COLUMNS = re.compile(r"(.{4}\d).{25}" + 2 * r" (.{10})(.{9}\d)(.{3}\d)" + " *")
IN_WORDS = re.compile(r"\s*(\d+)(?:\s+-?\d+){3}" + 2 * r"\s+(?:(\S.*?)\s+)??(-?\d+)\s+(-?\d)\s*")


def read_uff(path: Path) -> list[Curve]:
    """The FRFs in the file, or its time records if it has none."""
    sets = list(split_sets(path.read_bytes()))
    functions = [each for _, each in sets if isinstance(each, Function)]
    if not functions:
        found = ", ".join(map(str, dict.fromkeys(number for number, _ in sets)))
        raise InputError(
            f"It holds no responses, only data sets {found}. Export the FRFs as data set 58."
        )
    units = [text for number, text in sets if number == UNITS_SET and isinstance(text, bytes)]
    metadata = {"uff_units": decode(units[0]).strip("\r\n").splitlines()} if units else {}
    kinds = [_kind(each) for each in functions]
    wanted = next((kind for kind in (FRF, TRANSMISSIBILITY, TIME) if kind in kinds), None)
    skipped = Counter(
        OTHER_KINDS.get(kind, f"type {kind}") for kind in kinds if kind != wanted
    ).items()
    listed = ", ".join(f"{count} × {name}" for name, count in skipped)
    if wanted is None:
        raise InputError(f"It holds no FRFs or time records, only {listed}. Export the FRFs.")
    if skipped:
        warn(f"{path.name}: other functions were left out ({listed}).")
    chosen = [each for each, kind in zip(functions, kinds, strict=True) if kind == wanted]
    if any(np.iscomplexobj(each.values) == (wanted == TIME) for each in chosen):
        raise InputError(
            "Its time records are complex. Export real ones."
            if wanted == TIME
            else "Its FRFs are real, so magnitude-only. Export them complex, with their phase."
        )
    return [_curve(each, path, metadata) for each in chosen]


def _kind(function: Function) -> int:
    kind = int(_identification(function.header[5])[1])
    if kind == GENERAL and np.iscomplexobj(function.values):
        return FRF
    return TIME if kind == GENERAL and _axis(function.header[7])[0] == 17 else kind


def _curve(function: Function, path: Path, metadata: dict) -> Curve:
    header = function.header
    dofs = _identification(header[5]).groups()[1:]
    output, input = (
        _channel(dofs[:3], header[8], header[3]),
        _channel(dofs[3:], header[9], header[4]),
    )
    title = "\n".join(_name(decode(line)) for line in header[:5]).rstrip()
    abscissa = in_hz_or_seconds(function.abscissa, _axis(header[7])[1])
    return Curve(function.values, abscissa, output, input, path, title, metadata)


def _identification(record: bytes) -> re.Match[str]:
    """Function type, then name, node and direction of the response and of the reference."""
    text = decode(record)
    found = IN_COLUMNS.fullmatch(text)
    numbers = found.group(1, 3, 4, 6, 7) if found else ()
    if not all(re.fullmatch(r" *-?\d+", each) for each in numbers):
        found = None
    found = found or IN_WORDS.fullmatch(text[:200])
    if not found or any(abs(int(found[group])) >= len(DIRECTIONS) for group in (4, 7)):
        raise InputError(f"The DoF record {text[:80]!r} is damaged. Export the file again.")
    return found


def _channel(dof: tuple[str, ...], axis: bytes, title: bytes) -> Channel:
    quantity, unit = _axis(axis)
    name, node, note = _name(dof[0] or ""), int(dof[1]), decode(title).rstrip()
    if note.startswith((FULL_NAME, NO_NODE)):
        name, node = note.partition(": ")[2], 0 if note.startswith(NO_NODE) else node
    return Channel(name, node, int(dof[2]), unit, quantity or quantity_of(unit))


def _axis(record: bytes) -> tuple[int, str]:
    """The quantity code and the unit of an axis record."""
    text = decode(record)
    code = re.match(r"\s*(\d{1,10})", text)
    slipped = text[46:47].strip() or (text[:6].strip() and len(text.split()) > 5)
    return int(code[1]) if code else 0, _name(text.split()[-1] if slipped else text[47:])


def _name(text: str) -> str:
    return "" if text.strip().upper() == "NONE" else text.strip()
