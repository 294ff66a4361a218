"""Decode a text file, and cut it into lines and cells."""

import csv
import math
import re
from functools import lru_cache
from pathlib import Path

from charset_normalizer import from_bytes

from ..errors import InputError
from ..guards import check_limit

# Windows-1252 stands in for all legacy code pages, as only labels differ. Latin-1 takes any byte.
NARROW = ["utf_8", "cp1252", "latin_1"]
WIDE = ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]
# An hour of 8 channels at 5 kHz is within these. Reading takes about five times the file's size.
MOST_BYTES, MOST_LINES, LONGEST_LINE = 2**31, 50_000_000, 2**24


def decode(content: bytes) -> str:
    # A table is mostly signs and digits, so no share of them may rule out an encoding.
    return str(from_bytes(content, cp_isolation=NARROW + WIDE, threshold=math.inf).best())


@lru_cache(256)
def decode_record(record: bytes) -> str:
    """Decode a record whose columns count bytes. It is too short to be judged by its words."""
    found = from_bytes(record, steps=1, chunk_size=1, threshold=math.inf, cp_isolation=NARROW)
    return str(found.best())


def text_in(path: Path) -> str:
    check_limit(path.stat().st_size, MOST_BYTES, "bytes of text")
    content = path.read_bytes()
    check_limit(max(content.count(b"\n"), content.count(b"\r")), MOST_LINES, "lines")
    return decode(content)


def split_lines(text: str) -> list[str]:
    """Split at any line ending, and make minus signs and non-breaking spaces plain."""
    lines = re.split(r"\r*\n|\r", text.replace("−", "-").replace("\xa0", " ").rstrip("\x1a\0"))
    check_limit(max(map(len, lines)), LONGEST_LINE, "characters in one line")
    return lines


def split_cells(line: str, separator: str) -> list[str]:
    """Split one line, so that a stray quote cannot swallow the next. A cell may end in spaces."""
    line = line.replace("\t", " ").strip() if separator == " " else line
    try:
        return next(csv.reader((line,), delimiter=separator, skipinitialspace=True)) or [""]
    except csv.Error as error:
        raise InputError(f"It is no text table ({error}). Check the file's type.") from error


def cells_of(line: str, separator: str) -> list[str]:
    return [cell.strip() for cell in split_cells(line, separator)]
