"""The one place where text becomes numbers."""

import re

import numpy as np

from ..errors import InputError

FORTRAN = re.compile(r"([-+]?\d*[.,]\d*)(?:[EeDd]([-+]?\d{1,3})|([-+]\d{3}))(?![.,])")
NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][-+]?\d+)?")


def is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell))


def numbers_of(text: str, separator: str | None = None) -> np.ndarray:
    """Convert the numbers in `text`, which may have a decimal comma, or D before the exponent.

    Raises a ValueError for anything else between the separators, which by default are spaces.
    """
    plain = text.replace(",", ".").replace("D", "e").replace("d", "e")
    return np.array(plain.split(separator), float)


def number_of(cell: str) -> float:
    return float(numbers_of(cell, "\0")[0])


def numbers_in(text: str) -> np.ndarray:
    """Parse Fortran numbers, which may have a D or no letter as exponent, or touch each other."""
    try:
        return numbers_of(text)
    except ValueError:
        spaced = FORTRAN.sub(lambda found: f" {found[1]}E{found[2] or found[3]} ", text)
    try:
        return numbers_of(spaced)
    except ValueError as error:
        raise InputError(f"holds something that is no number ({str(error)[:80]})") from error
