"""The one place where text becomes numbers."""

import re

import numpy as np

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
