"""Parse the header records of a function (data set 58)."""

import re

from ....data import DIRECTIONS, Channel
from ....errors import InputError
from ...interpretation.labels import quantity_of
from ...text import decode_record

GENERAL, TIME, AUTO_SPECTRUM, FRF, TRANSMISSIBILITY, COHERENCE = 0, 1, 2, 4, 5, 6
PSD, SPECTRUM, MULTIPLE_COHERENCE = 9, 12, 26
TIME_AXIS, FREQUENCY_AXIS, RPM_AXIS, ORDER_AXIS = 17, 18, 19, 20
# Our writer puts a name that the DoF record cannot hold into the last two title lines.
FULL_NAME, NO_NODE = "Full name: ", "Numbered for UFF: "
IN_COLUMNS = re.compile(r"(.{4}\d).{25}" + 2 * r" (.{10})(.{9}\d)(.{3}\d)" + " *")
IN_WORDS = re.compile(r"\s*(\d+)(?:\s+-?\d+){3}" + 2 * r"\s+(?:(\S.*?)\s+)??(-?\d+)\s+(-?\d)\s*")


def function_type(header: tuple[bytes, ...]) -> int:
    return int(_identification(header[5])[1])


def title_of(header: tuple[bytes, ...]) -> str:
    return "\n".join(_name(decode_record(line)) for line in header[:5]).rstrip()


def sides_of(header: tuple[bytes, ...]) -> tuple[Channel, Channel]:
    """Return the channels of the response and of the reference."""
    dofs = _identification(header[5]).groups()[1:]
    return _channel(dofs[:3], header[8], header[3]), _channel(dofs[3:], header[9], header[4])


def _identification(record: bytes) -> re.Match[str]:
    """Match the function type, then name, node and direction of response and reference."""
    text = decode_record(record)
    found = IN_COLUMNS.fullmatch(text)
    numbers = found.group(1, 3, 4, 6, 7) if found else ()
    if not all(re.fullmatch(r" *-?\d+", each) for each in numbers):
        found = None
    found = found or IN_WORDS.fullmatch(text[:200])
    if not found or any(abs(int(found[group])) >= len(DIRECTIONS) for group in (4, 7)):
        raise InputError(f"The DoF record {text[:80]!r} is damaged. Export the file again.")
    return found


def _channel(dof: tuple[str, ...], axis: bytes, title: bytes) -> Channel:
    quantity, unit = axis_of(axis)
    name, node, note = _name(dof[0] or ""), int(dof[1]), decode_record(title).rstrip()
    if note.startswith((FULL_NAME, NO_NODE)):
        name, node = note.partition(": ")[2], 0 if note.startswith(NO_NODE) else node
    return Channel(name, node, int(dof[2]), unit, quantity or quantity_of(unit))


def axis_of(record: bytes) -> tuple[int, str]:
    """Return the quantity code and the unit of an axis record."""
    text = decode_record(record)
    code = re.match(r"\s*(\d{1,10})", text)
    slipped = text[46:47].strip() or (text[:6].strip() and len(text.split()) > 5)
    return int(code[1]) if code else 0, _name(text.split()[-1] if slipped else text[47:])


def _name(text: str) -> str:
    return "" if text.strip().upper() == "NONE" else text.strip()
