"""What was done to the functions: an exponential window (data set 1858), and a filter (151)."""

import re
from contextlib import suppress

import numpy as np

from ....data import DIRECTIONS, Channel
from ....errors import InputError, guess
from .sets import numbers_in

HEADER_SET, QUALIFIERS_SET = 151, 1858
EXPONENTIAL, IMPACT_AND_EXPONENTIAL = 4, 6  # types of window
OUR_WINDOW = "prank-frf: the damping factor of the window is its decay in 1/s"
OUR_FILTER = "Filtered by prank-frf with the method "


def window_lines(decay: float, number: int, sides: tuple[Channel, Channel]) -> list[str]:
    """Build the records of a set 1858 for a window with this `decay` in 1/s."""
    ways = (f"{'-' if c.direction < 0 else '+'}{DIRECTIONS[abs(c.direction)]}" for c in sides)
    return [
        f"{number:12d}" + f"{0:12d}" * 5,
        f"{0:6d}{EXPONENTIAL:6d}" + f"{0:6d}" * 10,
        f"{0:15.7E}" * 5,
        f"{0:15.7E}" * 4 + f"{decay:15.7E}",
        f"{0:15.7E}" * 5,
        "  ".join(f"{each if each[1:] else 'NONE':4}" for each in ways),
        f"{OUR_WINDOW:80}",
    ]


def decay_in(text: str) -> float:
    """Return the decay in 1/s of the exponential window in a set 1858, or 0 if it has none."""
    records = [line for line in text.splitlines() if line.strip()][2:]
    window = decay = 0.0
    with suppress(InputError, IndexError):
        window = numbers_in(records[1])[1]
        decay = float(numbers_in(records[3])[4])
    if window not in (EXPONENTIAL, IMPACT_AND_EXPONENTIAL):
        return 0
    if not 0 < decay < np.inf:
        guess("A data set 1858 names an exponential window but no decay, so its damping stays in.")
        return 0
    if OUR_WINDOW not in text:
        guess(
            "A data set 1858 gives an exponential window's damping factor, which has no unit. It "
            "is taken as a decay in 1/s, and out of the modes' damping. Check it in your analyser."
        )
    return decay


def filter_lines(method: str) -> list[str]:
    """Build the records of a header set that names the filter."""
    note = " ".join(f"{OUR_FILTER}{method}; not the values as measured".split())[:80]
    return ["NONE", note, "prank-frf", f"{'NONE':20}", f"{'NONE':20}", "prank-frf", f"{'NONE':20}"]


def filter_in(entry: dict) -> str:
    """Return the filter that a data set's `entry` names, or "" if it is no such header of ours."""
    found = entry["number"] == HEADER_SET and re.search(rf"{OUR_FILTER}([^;\r\n]+)", entry["text"])
    return found[1].strip() if found else ""
