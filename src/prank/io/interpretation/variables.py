"""From named arrays to traces: the one way for MAT, NumPy, HDF5 and TDMS files."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...data import Channel
from ...errors import InputError, guess
from ..options import Options, presume
from .attributes import AXIS_UNIT, UNIT, Attributes, leaf
from .axes import kind_of, seconds_in, si_factor
from .choice import INDEX, NUMBER, SMALL, choose_arrays, described
from .columns import blocks_of, likely_axis
from .headings import heading
from .labels import channel, channels
from .orientation import AxisFinder, is_axis
from .parts import PARTNERS, are_paired, as_parts, is_coarse
from .shapes import layout_of
from .stated import UNNAMED, Arrays, Axis, Block, FileArrays, Trace, Unread
from .words import PARTS, has

FRF_NAME = re.compile(r"h[\dv]*|.*frf.*|tf.*|xfer")
COHERENCE = re.compile(r"coh.*|gamma2?|c\d+")
NAMES = r"names?|labels?"
LISTED_NAMES = r"(chan|channel|column|col|signal)(name|label)s|channels|columns"
SCALE, OFFSET = r"scale(factor)?|scaling(factor)?|slope|multiplier", r"(add)?offset|intercept"
NO_VALUE, CALIBRATION = r"fillvalue|missingvalue", r"gain|sensitivity|calibration(factor)?"


def find_traces(contents: FileArrays, path: Path, options: Options) -> list[Block]:
    """Make blocks of the chosen arrays. The blocks of one recording follow each other."""
    file = _ArrayFile(contents, path, options)
    if file.are_parts:  # a row of one array has its partner in another
        blocks = (block for name in file.chosen for take in file.takes(name) for block in take)
        traces = [trace for block in blocks for trace in block]
        return [[replace(each, axis=traces[0].axis) for each in traces]]
    per_array = [file.takes(name) for name in file.chosen]
    if len({len(takes) for takes in per_array}) > 1:
        raise InputError(f"{described(file.chosen)} hold unequally many records. Save them alike.")
    return [block for take in zip(*per_array, strict=True) for blocks in take for block in blocks]


def _fields(arrays: Arrays) -> Arrays:
    """Replace each structured array by its fields, which count as arrays of their own."""
    found: Arrays = {}
    for name, array in arrays.items():
        fields = {f"{name}.{key}": array[key] for key in array.dtype.names or ()}
        found |= _fields(fields) if fields else {name: array}
    return found


class _ArrayFile:
    def __init__(self, contents: FileArrays, path: Path, options: Options) -> None:
        self.arrays = _fields({k: v for k, v in contents.items() if not isinstance(v, Unread)})
        self.path, self.options, self.attributes = path, options, Attributes(self.arrays)
        self.numeric = {k: v for k, v in self.arrays.items() if v.dtype.kind in "iufc"}
        self.axes = AxisFinder(self.numeric, self.attributes, options)
        unread = {k: v for k, v in contents.items() if isinstance(v, Unread)}
        vectors = self.axes.vectors
        if all(k in vectors or v.size <= SMALL for k, v in self.numeric.items()) and not unread:
            self.axes.offer(path.stem)
        self.chosen = choose_arrays(self.numeric, vectors, unread, self._parts_among, options)
        self.are_parts = bool(self._parts_among(self.chosen))
        self.several = len(self.chosen) > (2 if self.are_parts else 1)
        self.last_names = {name.rpartition(".")[2] for name in self.chosen}
        real = {k: v for k, v in self.numeric.items() if np.isrealobj(v)}
        self.coherences = {_family(k): v for k, v in real.items() if COHERENCE.fullmatch(leaf(k))}

    def _parts_among(self, arrays: Arrays) -> Arrays:
        """Pick the arrays that are named as parts of complex ones, unless they lie over time."""
        traces = {
            name: Trace(array, Axis(), name, "".join(self.attributes.own_units(name)[:1]))
            for name, array in arrays.items()
            if np.isrealobj(array)
            and not self.axes.is_surely_axis(name)
            and not seconds_in(self.attributes.text(name, AXIS_UNIT))
        }
        named = zip(traces, as_parts([*traces.values()]), strict=True)
        parts = {name: trace for name, trace in named if trace.role in PARTNERS}
        wanted = self.options.columns != "time" and are_paired([*parts.values()])
        return {name: arrays[name] for name in parts} if wanted else {}

    def takes(self, name: str) -> list[list[Block]]:
        """Return the blocks of each recording in the array. FRFs count as one recording."""
        array = self.chosen[name]
        data = self.axes.lines_last(name, self._without_fill(name, array))
        is_frf, lines = np.iscomplexobj(data) or self.are_parts, data.shape[-1]
        axis = self.axes.stated(name, lines, is_frf, self.chosen)
        template = Trace(data, axis, **self._scale(name))
        if data.ndim == 2 and not is_frf and len(names := self._names(name, len(data))) > 1:
            return [self._table(name, template, names)]
        first = data.reshape(-1, lines)[0]
        may_hold_axis = data.shape[-2] > 1 and not self.are_parts and not first.imag.any()
        if may_hold_axis and is_axis(first.real):
            presume(f"The first row of {name} is taken as its axis", "step")
            data = data[..., 1:, :]
            axis = replace(axis, name="", values=first.real.astype(float))
            template, is_lone = replace(template, axis=axis), data.shape[-2] == 1
        else:
            steps = axis.step, axis.rate, axis.time_step, self.options.step, self.options.rate
            is_lone = not (self.several or axis.values is not None or any(steps))
        if is_lone and not is_frf and (data >= 0).all():
            raise InputError("No value is negative, so it looks magnitude-only. Save it complex.")
        if data.ndim == 2 and not is_frf and self._is_table_of_frfs(data, axis):
            prefix = f"{name} " if self.several else ""
            is_named = self.several or len(data) > 2
            names = [f"{prefix}{k // 2 + 1}" if is_named else "" for k in range(len(data))]
            return [[[replace(template, values=row, name=names[k]) for k, row in enumerate(data)]]]
        if data.ndim == 4 or (data.ndim == 3 and self.several and not is_frf):
            # Channels come next to the samples, and the other axes count the recordings.
            channels_next = np.moveaxis(data, 0, -2) if array.shape[-1] != lines else data
            takes = channels_next.reshape(-1, *channels_next.shape[-2:])
            return [[self._labelled(name, take, template, True)] for take in takes]
        return [[self._labelled(name, data, template, self.several)]]

    def _without_fill(self, name: str, array: np.ndarray) -> np.ndarray:
        fill = self.attributes.number(name, NO_VALUE, 1)
        has_gaps = fill is not None and (array == fill).any()
        return np.where(array == fill, np.nan, array) if has_gaps else array

    def _scale(self, name: str) -> dict:
        """Read the array's own scale and offset. A sensor's calibration may be applied already."""
        scale, offset = (self.attributes.number(name, each, 1) for each in (SCALE, OFFSET))
        if self.attributes.number(name, CALIBRATION, 1) not in (None, 1):
            guess(f"{name} states a gain or a sensitivity. It is taken as applied already.")
        if offset and scale is None and not self.attributes.nearest(name, "addoffset", 1):
            guess(f"{name} states an offset but no scale. It is not added to the values.")
            return {}
        return {"scale": 1 if scale is None else scale, "offset": offset or 0}

    def _names(self, name: str, count: int) -> list[str]:
        """Return a name for each of the array's `count` rows, if the file lists them."""
        pandas = name.removesuffix("_values") + "_items"
        lists = [[str(text).strip() for text in np.ravel(self.arrays.get(pandas, []))]]
        lists += [self.attributes.texts(name, NAMES, 2), self.attributes.texts(name, LISTED_NAMES)]
        fitting = (each for each in lists if len(set(each)) == len(each) == count and all(each))
        return next(fitting, [])

    def _units(self, name: str, count: int) -> list[str]:
        """Return a unit for each of the `count` rows. A group's unit is not for its phases."""
        units = self.attributes.own_units(name)
        if not units and not (self.are_parts and has(name.rpartition(".")[2], PARTS["phase"])):
            in_group = "." in name or not self.several
            shared = self.attributes.texts(name, rf"(channel)?({UNIT})", 2) if in_group else []
            is_of_axis = len(shared) == 1 and si_factor(shared[0])
            units = [] if is_of_axis else shared
        return units if len(units) == count else [units[0] if len(units) == 1 else ""] * count

    def _table(self, name: str, template: Trace, names: list[str]) -> list[Block]:
        """Read a real array whose rows have names as a table, which may hold its own axis."""
        rows, titles = template.values, [heading([each]) for each in names]
        columns = [
            replace(template, values=row, name=title.name, unit=title.unit or unit)
            for row, title, unit in zip(rows, titles, self._units(name, len(rows)), strict=True)
        ]
        if not are_paired(as_parts(columns)):
            columns = [
                each if kind_of(Axis(each.name, each.unit)) else replace(each, role="signal")
                for each in columns
            ]
        return blocks_of(columns, likely_axis([*rows], False))

    def _is_table_of_frfs(self, data: np.ndarray, axis: Axis) -> bool:
        if self.options.columns or self.options.force is not None:
            return self.options.columns not in (None, "time")
        return not self.axes.vectors and is_coarse(axis.values) and bool(layout_of(data))

    def _labelled(self, name: str, data: np.ndarray, template: Trace, named: bool) -> Block:
        """Make a trace of each response in (responses, lines) or (outputs, inputs, lines)."""
        cube = data if data.ndim == 3 else data[:, None]
        single, is_record = cube.shape[:2] == (1, 1), np.isrealobj(data) and not self.are_parts
        index = [int(k) for found in INDEX.findall(name)[-1:] for k in found[1:-1].split(",")]
        label = name
        if not named or (index and single):
            label = ""
        elif name == UNNAMED:
            label = self.path.stem
        elif is_record and not index and len(self.last_names) > 1:
            label = name.rpartition(".")[2]  # channels of one name in several groups are repeats
        given, units = self._names(name, len(cube)), self._units(name, len(cube))
        coherence, traces = None if is_record else self._coherence(name, cube), []
        template = replace(template, role="signal" if is_record else "")
        for row, column in np.ndindex(cube.shape[:2]):
            nodes = (0 if single else row + 1), (column + 1 if cube.shape[1] > 1 else 0)
            if named and index and single:
                nodes = index[0], (index[1] if len(index) > 1 else 0)
            sides = Channel(label, nodes[0]), Channel(node=nodes[1])
            if given and not is_record and " / " in given[row] and not nodes[1]:
                sides = channels(given[row], "")
            elif given and (named or not single):
                sides = channel(given[row]), sides[1]
            extras: dict = {"in_cube": data.ndim == 3 and not single}
            if coherence is not None:
                extras["coherence"] = coherence[row, column]
            part = f"{name} {row} {column}" if self.are_parts else ""
            trace = replace(template, values=cube[row, column], name=part, unit=units[row])
            traces.append(replace(trace, sides=sides, extras=extras))
        return traces

    def _coherence(self, name: str, cube: np.ndarray) -> np.ndarray | None:
        """Find the array that is named as a coherence and numbered like this FRF's `cube`."""
        found, array = self.coherences.get(_family(name)), self.chosen[name]
        if found is None or found.squeeze().shape != array.squeeze().shape:
            return None
        rivals = (k for k, v in self.numeric.items() if np.iscomplexobj(v) and k not in self.chosen)
        if not FRF_NAME.fullmatch(leaf(name)) and any(rivals):
            return None
        rows = self.axes.lines_last(name, found.reshape(array.shape))
        return (rows if rows.ndim == 3 else rows[:, None])[-len(cube) :, -cube.shape[1] :]


def _family(name: str) -> str:
    folder, _, last = name.rpartition(".")
    return f"{folder} {NUMBER.findall(last.lower().replace('gamma2', ''))}"
