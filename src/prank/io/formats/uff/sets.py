"""Cut a Universal File into its data sets, and decode their numbers.

pyuff is not used here because it passes over truncation and wrong lengths in silence.
"""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ....data import numbers_in
from ....errors import InputError
from ....guards import check_size
from ...text import decode

LINE = re.compile(rb"([^\r\n]*)(?:\r*\n|\r)")
OPENING = re.compile(rb"(?<![^\r\n])[ \t]*-1[ \t]*[\r\n]\s*(\d{1,5})([bB]?)(?=\s)")
CLOSING = re.compile(rb"-1[ \t]*(?=[\r\n\x1a]|\Z)")  # it counts if it is alone on its line
WIDEST_LINE = 256  # characters; the format allows 80
BINARY_CLOSING = re.compile(rb"\s*-1[ \t]*(?=[\r\n\x1a]|\Z)")
# Fortran drops the E from long exponents, and full columns touch their neighbours.
HEADER_LINES = 11
NUMBERS_ONLY = re.compile(rb"[-+.\d][-+.,\dEeDd\s]*")


@dataclass(frozen=True)
class UffSet:
    number: int
    text: bytes  # all of it, from its opening -1 to its closing one
    # Only a function (58) has the rest.
    header: tuple[bytes, ...] = ()  # the 11 lines after its number
    abscissa: np.ndarray = field(default_factory=lambda: np.empty(0))
    values: np.ndarray = field(default_factory=lambda: np.empty(0))


def split_sets(content: bytes) -> Iterator[UffSet]:
    """Yield the data sets of a file in order, and refuse one that is truncated or damaged."""
    if b"\0" in content[:8]:  # the columns count bytes, and here a character has several
        content = decode(content).encode()
    content = content.removeprefix(codecs.BOM_UTF8)
    position = count = 0
    while opening := OPENING.search(content, position):
        count += 1
        number = int(opening[1])
        try:
            if count > 1 and _is_broken_set(content[position : opening.start()]):
                raise InputError("comes after a data set that has lost its beginning")
            if number == 58:
                function, position = _function(content, opening.end(), bool(opening[2]))
            else:
                function, position = (), _until_closing(content, opening.end())[1]
            yield UffSet(number, content[opening.start() : position], *function)
        except InputError as error:
            raise InputError(f"Data set {count} (type {number}) {error}. Export again.") from error
    if count == 0:
        raise InputError("It holds no UFF data set. Check that it is a Universal File.")
    rest = content[position:].rstrip(b" \t\r\n\x1a\0")
    if _is_broken_set(rest) or re.search(rb"[\r\n][ \t]*-1?\Z", rest):
        raise InputError(f"It is truncated or damaged after data set {count}. Export it again.")


def _is_broken_set(between: bytes) -> bool:
    """Tell whether the text between two sets has a delimiter and numbers, unlike a remark."""
    lines = {line.strip() for line in between.splitlines()}
    return b"-1" in lines and any(map(NUMBERS_ONLY.fullmatch, lines - {b"-1"}))


def _until_closing(content: bytes, start: int) -> tuple[bytes, int]:
    # A pattern that begins with the -1 is found several times faster than one with its line.
    for closing in CLOSING.finditer(content, start):
        first = max(closing.start() - WIDEST_LINE, start)
        if (before := content[first : closing.start()].rstrip(b" \t")).endswith((b"\r", b"\n")):
            return content[start : first + len(before) - 1], closing.end()
    raise InputError("is truncated: its closing -1 is missing")


def _function(content: bytes, position: int, binary: bool) -> tuple[tuple, int]:
    lines = []
    for _ in range(1 + HEADER_LINES):
        if not (line := LINE.match(content, position)):
            raise InputError("is truncated within its header")
        lines.append(line[1])
        position = line.end()
    kind, count, even, start, step, _ = storage(lines[7])
    parts, double = 2 if kind in (5, 6) else 1, kind in (4, 6)
    check_size(8 * parts * count, f"declares {count} values, which")
    if binary:
        table, position = _binary(content, position, lines[0], count, parts, double, even)
    else:
        text, position = _until_closing(content, position - 1)
        table = _table(numbers_in(text.decode("latin-1")), count, parts if even else parts + 1)
    abscissa = start + step * np.arange(count) if even else table[:, 0]
    if not np.isfinite(abscissa).all():
        raise InputError("has an abscissa that is not finite")
    values = np.ascontiguousarray(table[:, -parts:]).view(complex if parts == 2 else float)
    return (tuple(lines[1:]), abscissa, values[:, 0]), position


def storage(record: bytes) -> tuple[int, int, bool, float, float, float]:
    """Parse the data type, length, even spacing, first abscissa, step and Z value of a record."""
    found = re.match(rb"\s*([2456])\s*(\d+)\s+([01])(.*)", record)
    limits = numbers_in(found[4].decode("latin-1")) if found else np.empty(0)
    if not found or len(limits) < 2 or int(found[2]) == 0:
        raise InputError(f"has no valid data type, length and step in {record[:80]!r}")
    return int(found[1]), int(found[2]), found[3] == b"1", limits[0], limits[1], sum(limits[2:3])


def _table(numbers: np.ndarray, count: int, width: int) -> np.ndarray:
    padding = numbers[count * width :]  # some programs fill the last line with zeros
    if len(numbers) < count * width or len(padding) > 5 or padding.any():
        held = len(numbers) // width
        raise InputError(f"is truncated or damaged: it declares {count} values but holds {held}")
    return numbers[: count * width].reshape(count, width)


def _binary(
    content: bytes, start: int, flags: bytes, count: int, parts: int, double: bool, even: bool
) -> tuple[np.ndarray, int]:
    words = flags.split()
    if len(words) < 2 or words[0] not in (b"1", b"2") or words[1] != b"2":
        raise InputError("is binary but not in IEEE format, so it must be exported as ASCII")
    order = "<" if words[0] == b"1" else ">"
    ordinate = ("y", f"{order}f{8 if double else 4}", (parts,))
    # The byte count in the header is often wrong, so the closing -1 confirms the layout.
    for abscissa in [()] if even else [(("x", f"{order}f{size}", (1,)),) for size in (4, 8)]:
        record = np.dtype([*abscissa, ordinate])
        if closing := BINARY_CLOSING.match(content, start + count * record.itemsize):
            records = np.frombuffer(content, record, count, start)
            with np.errstate(invalid="ignore"):
                table = np.hstack([records[name] for name in record.names or ()], dtype=float)
            return table, closing.end()
    raise InputError(f"is truncated or damaged: it does not hold the {count} values it declares")
