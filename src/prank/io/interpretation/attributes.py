"""The small values beside the responses, such as a sampling rate, a unit or a name."""

import re
from collections import defaultdict
from functools import cache

import numpy as np

from .axes import hertz_in, seconds_in, unit_in
from .stated import Arrays, Axis

# The names of the values that state an axis, as `leaf` spells them.
IN_HERTZ, IN_SECONDS = r"(?:[km]?hz|rad\w*|rpm)?", r"(?:[mµun]?s|sec\w*)?"
RATE = r"(fs|sr|rate|sampl\w*(rate|freq|frequency)|abtastrate)" + IN_HERTZ
TIME_STEP = r"(dt|deltat|timestep|sampl\w*(interval|period))" + IN_SECONDS
LINE_STEP = r"(df|deltaf|freq\w*(resolution|step|increment))" + IN_HERTZ
FIRST_LINE = r"(fstart|startfreq|startfrequency)" + IN_HERTZ
LIKELY_START = r"(f0|x0|fmin)" + IN_HERTZ  # f0 is as often a natural frequency
STEP = r"(wf)?increment|deltax|(x|xaxis|abscissa)(increment|delta|step)"
START = r"startvalue|(x|xaxis|abscissa)(start|firstvalue)"
AXIS_UNIT = r"(x|xaxis|axis|abscissa)units?(label)?"
FREQUENCY_UNIT, TIME_UNIT = rf"(f|freq\w*)units?|{AXIS_UNIT}", rf"(t|time)units?|{AXIS_UNIT}"
UNIT = r"units?(string)?|eu"
NOT_IN_LEAF = re.compile(r"[\W_]|\d+(?=[\d,]*\})")
NOTHING = np.empty(0)


def leaf(name: str) -> str:
    """Return the last part of a path, in lower case and without its index, spaces or signs."""
    return NOT_IN_LEAF.sub("", name.rpartition(".")[2].lower())


def folders(name: str) -> list[str]:
    """List the path itself, and each path that holds it, up to the whole file."""
    parts = name.split(".")
    return [".".join(parts[:count]) for count in range(len(parts), -1, -1)]


def by_folder(names: list[str]) -> dict[str, list[str]]:
    """Index each name under all the paths that hold it."""
    index = defaultdict(list)
    for name in names:
        for folder in folders(name)[1:]:
            index[folder].append(name)
    return index


class Attributes:
    """A file's small values, looked up by a pattern for their `leaf`, from the array `name`."""

    def __init__(self, values: Arrays) -> None:
        leaves = {key: leaf(key) for key, value in values.items() if value.size}

        @cache
        def keys_like(pattern: str) -> dict[str, list[str]]:
            fits = re.compile(pattern).fullmatch
            return by_folder([key for key, own in leaves.items() if fits(own)])

        self.values, self._keys = values, keys_like

    def nearest(self, name: str, pattern: str, reach: int | None = None) -> str | None:
        """Return the key of the nearest value that fits, or None if two disagree.

        With a `reach`, only the attributes of so many of its `folders` count: 1 for its own.
        """
        found = self._keys(pattern)
        for folder in folders(name)[:reach] if found else ():
            keys = found.get(folder, [])
            if keys := [k for k in keys if not reach or k.rpartition(".")[0] == folder]:
                first, *others = (self.values[key] for key in keys)
                return keys[0] if all(np.array_equal(first, each) for each in others) else None
        return None

    def number(self, name: str, pattern: str, reach: int | None = None) -> float | None:
        value = self.values.get(self.nearest(name, pattern, reach) or "", NOTHING)
        usable = value.size == 1 and value.dtype.kind in "iuf" and np.isfinite(value).all()
        return float(value.item()) if usable else None

    def texts(self, name: str, pattern: str, reach: int | None = None) -> list[str]:
        value = self.values.get(self.nearest(name, pattern, reach) or "", NOTHING)
        return [each.strip() for each in value.ravel().tolist()] if value.dtype.kind == "U" else []

    def text(self, name: str, pattern: str) -> str:
        texts = self.texts(name, pattern)
        return texts[0] if len(texts) == 1 else ""

    def own_units(self, name: str) -> list[str]:
        """Return the units in an attribute of this array, or in a text such as `acc_unit`."""
        siblings = (self.values.get(name + end) for end in ("_unit", "_units", "Unit", "Units"))
        units = next((v for v in siblings if v is not None and v.dtype.kind == "U"), NOTHING)
        return self.texts(name, UNIT, 1) or [str(each).strip() for each in units.ravel().tolist()]

    def _in_si(self, name: str, pattern: str, in_hertz: bool = True) -> float | None:
        """Return a positive value in Hz or seconds, or NaN if it states another unit."""
        key = self.nearest(name, pattern)
        if key is None or (value := self.number(name, pattern)) is None or value < 0:
            return None
        unit = "".join(self.own_units(key)) or unit_in(key.rpartition(".")[2].replace("min", ""))
        factor = hertz_in(unit) if in_hertz else seconds_in(unit)
        return value * (factor or np.nan) if unit else value

    def axis(self, name: str, missing: str) -> Axis:
        """Collect all that is stated of the axis of this array, but for a vector of values."""
        key, step = self.nearest(name, STEP), self.number(name, STEP)
        unit = "".join(self.own_units(key)) if key else ""
        return Axis(
            unit=unit or self.text(name, FREQUENCY_UNIT if step else AXIS_UNIT),
            start=self.number(name, START),
            step=step if step and step > 0 else None,
            rate=self._in_si(name, RATE),
            time_step=self._in_si(name, TIME_STEP, in_hertz=False),
            line_step=self._in_si(name, LINE_STEP),
            first_line=self._in_si(name, FIRST_LINE),
            likely_start=self._in_si(name, LIKELY_START),
            missing=missing,
        )
