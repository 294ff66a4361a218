"""What a file states of a channel. Every reader hands this over, and draws no conclusion itself.

`interpret.py` makes curves of it.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...data import Channel


@dataclass(frozen=True)
class Axis:
    """An abscissa, as far as it is stated.

    `values`, `start` and `step` are in its `unit`. `rate`, `line_step` and `first_line` are in Hz,
    and `time_step` is in seconds; one of these is NaN if its own unit is not known.
    `likely_start` is a value that may be the first line, or something else. If there is no axis at
    all, `missing` is the reason to refuse the file; without one, the lines are numbered.
    """

    name: str = ""
    unit: str = ""
    values: np.ndarray | None = None
    start: float | None = None
    step: float | None = None
    rate: float | None = None
    time_step: float | None = None
    line_step: float | None = None
    first_line: float | None = None
    likely_start: float | None = None
    rows: np.ndarray | None = None  # the line of a text file that each value is on
    missing: str = ""

    def equals(self, other: "Axis") -> bool:
        own, others = (vars(each) | {"rows": id(each.rows)} for each in (self, other))
        mine, theirs = own.pop("values"), others.pop("values")
        return own == others and (mine is theirs or np.array_equal(mine, theirs))


class OnlyAnAxis(Exception):
    """A file holds this `axis` and nothing else, so it can serve another file."""

    def __init__(self, axis: Axis) -> None:
        self.axis = axis


@dataclass(frozen=True, eq=False)
class Trace:
    """One row of numbers in a file: a response, a part of one, or a time record.

    Attributes
    ----------
    values
        (lines,), as stored. They stand for `scale` · values + `offset`, in the `unit`.
    role
        What the format says that it is: "real", "imag", or "signal" for a time record.
    sides
        Its output and its input, where the format has more on them than a name.
    extras
        Further fields of its `Curve`, such as the title or the coherence.
    """

    values: np.ndarray
    axis: Axis
    name: str = ""
    unit: str = ""
    scale: float = 1
    offset: float = 0
    role: str = ""
    sides: tuple[Channel, ...] = ()
    extras: dict[str, Any] = field(default_factory=dict)


Block = list[Trace]  # traces that share their axis, as the columns of one table do


@dataclass(frozen=True)
class Unread:
    """An array that a file names, but that is not read. `cause` ends a sentence about it."""

    cause: str


Arrays = dict[str, np.ndarray]  # by their path in the file, with dots: "test.acc.values"
FileArrays = dict[str, np.ndarray | Unread]
UNNAMED = "The array"  # the path of the only array in a file
