"""The one place where text becomes numbers, and the quick way back."""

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


def scientific(values: np.ndarray, width: int, decimals: int) -> np.ndarray:
    """Return the characters (values, `width`) of the format %{width}.{decimals}E.

    Python's own formatting is several times slower. Near a tie, the last digit may differ from it.
    """
    sizes = np.abs(values)
    is_usual = (sizes > 1e-99) & (sizes < 1e99)
    sizes[~is_usual] = 1
    exponents = np.floor(np.log10(sizes / (1 - 0.5 / 10 ** (decimals + 1)))).astype(int)
    digits = np.rint(sizes * 10.0 ** (decimals - exponents)).astype(np.int64) * (values != 0)
    text = np.full((width, len(values)), ord(" "), np.uint8)
    number = 100 * digits + np.abs(exponents)
    for place in (-1, -2, *range(-5, -5 - decimals, -1), -6 - decimals):
        text[place] = number - 10 * (number := number // 10) + ord("0")
    text[-3], text[-4], text[-5 - decimals] = np.where(exponents < 0, *b"-+"), *b"E."
    text[-7 - decimals] = np.where(np.signbit(values), *b"- ")
    for k in np.flatnonzero(~is_usual & (values != 0)):
        text[:, k] = list(b"%*.*E" % (width, decimals, values[k]))
    return text.T
