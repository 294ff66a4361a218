"""The words and the digits of the modes' table, wherever it is shown."""

import math
from collections.abc import Sequence
from itertools import zip_longest

from ..data import Dataset, Message, Pair, Place

BOUNDED = "the lines are too far apart to fix the damping, so it is an upper bound"
ERROR_DIGITS = 2
MOST_DIGITS = 9  # of a value; on data with no noise, the error would ask for any number


def fitted_digits(value: float, error: float, digits: int) -> tuple[str, str]:
    """Write an error with two digits, and its value to the same decimal place.

    Where the error is not known, its text is empty and the value gets so many `digits`.
    """
    if not (math.isfinite(error) and math.isfinite(value)):
        return f"{value:.{digits}g}", ""
    finest = (abs(value) or 1) * 10.0 ** (ERROR_DIGITS - MOST_DIGITS)
    error = float(f"{max(error, finest):.{ERROR_DIGITS}g}")
    place = ERROR_DIGITS - 1 - math.floor(math.log10(error))
    return f"{round(value, place):.{max(place, 0)}f}", f"{error:.{max(place, 0)}f}"


def table_cells(
    frequency: float, frequency_error: float, damping: float, damping_error: float, note: str = ""
) -> tuple[str, str]:
    """Write a mode's frequency, and its damping ratio in percent, each with its ±."""
    hertz = fitted_digits(frequency, frequency_error, 6)
    percent = fitted_digits(100 * damping, 100 * damping_error, 3)
    bound = "< " if BOUNDED in note else ""
    return " ± ".join(filter(None, hertz)), bound + " ± ".join(filter(None, percent))


def table_headings(dataset: Dataset) -> tuple[str, str, str, str]:
    return "Mode", f"Frequency [{dataset.axis_unit}]", "Damping [%]", "Doubt"


def aligned(title: str, cells: Sequence[str]) -> list[str]:
    """Pad a column of text and its title to one width, with each ± below the one above it."""
    parts = [cell.partition(" ± ") for cell in cells]
    before, after = (max(len(each[k]) for each in parts) for k in (0, 2))
    padded = [f"{value:>{before}}{sign}{error:<{after}}" for value, sign, error in parts]
    return [each.rjust(max(len(title), len(padded[0]))) for each in (title, *padded)]


def describe_notes(numbers: Sequence[int], notes: Sequence[str]) -> list[str]:
    """Write a line for each kind of note, with the `numbers` of the modes that have it."""
    lines = []
    for note in filter(None, dict.fromkeys(notes)):
        own = [str(number) for number, each in zip(numbers, notes, strict=True) if each == note]
        lines.append(f"{'Modes' if len(own) > 1 else 'Mode'} {', '.join(own)}: {note}.")
    return lines


def describe_unexplained(
    bands: Sequence[Sequence[float]], unit: str, pairs: Sequence[Pair] = ()
) -> Message:
    """Name the `bands` (low, high) that the modes do not explain. With none, the text is empty.

    Each leads to its one of any `pairs`.
    """
    if len(bands) == 0:
        return Message()
    places = (
        Place(f"{low:.5g} to {high:.5g} {unit}", hertz=(low, high), pair=pair)
        for (low, high), pair in zip_longest(bands, pairs)
    )
    meaning = ". The modes leave far more than the noise there, so one may be missing."
    return Message("Unexplained: ", Message.joined(", ", places), meaning)
