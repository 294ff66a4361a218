"""Find the lines of an array, and the vector that is its axis."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ...errors import InputError, option
from ..options import Options, presume
from .attributes import FREQUENCY_UNIT, TIME_UNIT, Attributes, by_folder, folders
from .axes import axis_remedy, kind_of, unit_in
from .choice import SMALL, described
from .stated import UNNAMED, Arrays, Axis, OnlyAnAxis
from .words import ANGULAR, ANY_AXIS, RADIANS, has, only

MOST_CHANNELS = 256  # a shorter side than this, and than half the other, counts the channels
FEWEST_LINES = 32  # a shorter rising vector is a list of channel numbers
FAR_LONGER = 16  # times both outer sides: a middle one is then surely the lines


def is_axis(array: np.ndarray, name: str = "") -> bool:
    """Tell whether a vector rises, or is in the order of a whole FFT.

    Under the name of an axis, rounding may repeat a value.
    """
    if array.size < 3 or array.size != max(array.shape) or np.iscomplexobj(array):
        return False
    values = array.ravel()
    values = np.fft.fftshift(values) if values[0] == 0 and values[-1] < 0 else values
    if not ((values[1:] >= values[:-1]).all() and np.isfinite(values).all()):
        return False
    is_named = values[-1] > values[0] and only(name.rpartition(".")[2], ANY_AXIS)
    return bool(is_named or (values[1:] > values[:-1]).all())


class AxisFinder:
    """Finds the axis of an array among the rising `vectors` in a file's `numeric` arrays."""

    def __init__(self, numeric: Arrays, attributes: Attributes, options: Options) -> None:
        self.numeric, self.attributes, self.options = numeric, attributes, options
        self.vectors = {k: v.ravel().astype(float) for k, v in numeric.items() if is_axis(v, k)}
        self.in_folder = by_folder(list(self.vectors))
        self.lengths = {len(each) for each in self.vectors.values()}

    def is_surely_axis(self, name: str) -> bool:
        """A magnitude or a phase may rise too, but is not named as an axis, or stored twice."""
        if (own := self.vectors.get(name)) is None:
            return False
        twins = sum(np.array_equal(own, each) for each in self.vectors.values())
        return twins > 1 or kind_of(Axis(name)) in ("frequency", "order")

    def offer(self, stem: str) -> None:
        """Hand over the one vector of a file that holds nothing else. Its `stem` may name it."""
        if len(self.vectors) == 1:
            ((key, values),) = self.vectors.items()
            axis = Axis(stem) if key == UNNAMED and has(stem, ANY_AXIS) else self._named(key, True)
            raise OnlyAnAxis(replace(axis, values=values))

    def lines_last(self, name: str, array: np.ndarray) -> np.ndarray:
        """Arrange the array as (responses, lines), or with up to two more axes before the lines."""
        if array.size == max(array.shape):
            return array.reshape(1, -1)
        is_frf = np.iscomplexobj(array)
        if (array.ndim > 3 and is_frf) or max(array.shape) > max(array.shape[0], array.shape[-1]):
            array = array.squeeze()
        shape = f"{name} has the shape {array.shape}"
        if array.ndim > (3 if is_frf else 4):
            raise InputError(f"{shape}. Save at most (outputs, inputs, lines).")
        if self.options.axis is not None:
            return np.moveaxis(array, self.options.axis, -1)
        ends = array.shape[0], array.shape[-1]
        if max(array.shape) > FAR_LONGER * max(ends):
            remedy = "Move them to the end, or give pyIDI's results as displacements in the config."
            raise InputError(f"{shape}, with its lines neither first nor last. {remedy}")
        clear = min(ends) < MOST_CHANNELS and max(array.shape) == max(ends) >= 2 * min(ends)
        fitting = [length in self.lengths for length in ends]
        side = 0 if fitting[0] else -1
        if fitting[0] != fitting[1] and not (clear and ends[side] < FEWEST_LINES):
            return np.moveaxis(array, side, -1)
        if not clear:
            raise InputError(f"{shape}: lines first or last? Set {option('axis')} to 0 or -1.")
        if not all(fitting):
            presume(f"The longest side of {name} is taken as its lines", "axis")
        return np.moveaxis(array, 0 if ends[0] > ends[1] else -1, -1)

    def stated(self, name: str, lines: int, is_frf: bool, chosen: Collection[str]) -> Axis:
        """Collect all that the file states of the axis of the array `name`, one of the `chosen`."""
        axis = self.attributes.axis(name, "")
        # A record's time vector may lack the last sample.
        for length in [lines] if is_frf else [lines, lines - 1]:
            for folder in folders(name)[1:]:
                keys = [k for k in self.in_folder.get(folder, []) if k not in chosen]
                keys = [key for key in keys if len(self.vectors[key]) == length]
                if length < lines:
                    keys = [k for k in keys if kind_of(self._named(k, is_frf)) == "time"]
                if keys and (key := self._one_of(keys, is_frf)):
                    own, values = self._named(key, is_frf), self.vectors[key]
                    if length < lines:
                        presume(f"{key} lacks one sample, which is added at its end", "start")
                        values = np.append(values, 2 * values[-1] - values[-2])
                    return replace(axis, name=own.name, unit=own.unit, values=values)
                if keys:
                    return replace(axis, missing=self._missing(lines, chosen))
        return axis if axis.step else replace(axis, missing=self._missing(lines, chosen))

    def _named(self, key: str, is_frf: bool) -> Axis:
        name, unit = key.rpartition(".")[2], "".join(self.attributes.own_units(key)[:1])
        if not (unit or unit_in(name)):
            unit = self.attributes.text(key, FREQUENCY_UNIT if is_frf else TIME_UNIT)
        # MATLAB's frd objects give a frequency per their own unit of time.
        return Axis(name, unit.replace("TimeUnit", self.attributes.text(key, "timeunit") or "s"))

    def _one_of(self, keys: list[str], is_frf: bool) -> str | None:
        kinds = {key: kind_of(self._named(key, is_frf)) for key in keys}
        if all(np.array_equal(self.vectors[key], self.vectors[keys[0]]) for key in keys):
            return None if is_frf and kinds[keys[0]] == "time" else keys[0]
        named = [key for key in keys if kinds[key] == ("frequency" if is_frf else "time")]
        in_hertz = [key for key in named if not has(key.rpartition(".")[2], ANGULAR | RADIANS)]
        named = in_hertz or named
        if len(named) != 1 and not (self.options.step or self.options.rate):
            raise InputError(f"Each of {', '.join(keys[:12])} could be the axis. {axis_remedy()}")
        return named[0] if len(named) == 1 else None

    def _missing(self, lines: int, chosen: Collection[str]) -> str:
        """Say why to refuse a file that may state its axis. Only other files get line numbers."""
        others = {k: v for k, v in self.numeric.items() if k not in chosen}
        if any(0 < array.size <= SMALL or name in self.vectors for name, array in others.items()):
            return f"No array gives the axis of {lines} lines; it also holds {described(others)}."
        return ""
