"""From named arrays to traces: the one way for MAT, NumPy, HDF5 and TDMS files."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...data import Channel
from ...errors import InputError, guess
from ..options import Options
from .attributes import AXIS_UNIT, UNIT, Attributes, leaf
from .axes import hertz_in, kind_of, seconds_in
from .choice import INDEX, NUMBER, choose_arrays, described
from .columns import blocks_of, likely_axis
from .headings import heading
from .labels import channel
from .orientation import Axes, is_axis
from .parts import PARTNERS, are_paired, as_parts, is_coarse
from .shapes import layout_of
from .stated import UNNAMED, Arrays, Axis, Block, Contents, Trace, Unread
from .words import PARTS, has

FRF_NAME = re.compile(r"h[\dv]*|.*frf.*|tf.*|xfer")
COHERENCE = re.compile(r"coh.*|gamma2?|c\d+")
NAMES, LISTED_NAMES = (
    r"names?|labels?",
    r"(chan|channel|column|col|signal)(name|label)s|channels|columns",
)
SCALE, OFFSET = r"scale(factor)?|scaling(factor)?|slope|multiplier", r"(add)?offset|intercept"
NO_VALUE, CALIBRATION = r"fillvalue|missingvalue", r"gain|sensitivity|calibration(factor)?"


def find_traces(contents: Contents, path: Path, options: Options) -> list[Block]:
    """The blocks of the chosen arrays. Those of one recording follow each other."""
    file = _File(contents, path, options)
    if file.are_parts:  # a row of one array has its partner in another
        traces = [
            t for name in file.chosen for take in file.takes(name) for block in take for t in block
        ]
        return [[replace(each, axis=traces[0].axis) for each in traces]]
    per_array = [file.takes(name) for name in file.chosen]
    if len({len(takes) for takes in per_array}) > 1:
        raise InputError(
            f"{described(file.chosen)} hold different numbers of records. Save them alike."
        )
    return [block for take in zip(*per_array, strict=True) for blocks in take for block in blocks]


def _fields(arrays: Arrays) -> Arrays:
    """The fields of a structured array count as arrays of their own."""
    found: Arrays = {}
    for name, array in arrays.items():
        fields = {f"{name}.{key}": array[key] for key in array.dtype.names or ()}
        found |= _fields(fields) if fields else {name: array}
    return found


class _File:
    def __init__(self, contents: Contents, path: Path, options: Options) -> None:
        self.arrays = _fields({k: v for k, v in contents.items() if not isinstance(v, Unread)})
        self.path, self.options, self.beside = path, options, Attributes(self.arrays)
        self.numeric = {k: v for k, v in self.arrays.items() if v.dtype.kind in "iufc"}
        self.axes = Axes(self.numeric, self.beside, options)
        unread = {k: v for k, v in contents.items() if isinstance(v, Unread)}
        self.chosen = choose_arrays(
            self.numeric, self.axes.vectors, unread, self._parts_among, options
        )
        self.are_parts = bool(self._parts_among(self.chosen))
        self.several = len(self.chosen) > (2 if self.are_parts else 1)
        self.last_names = {name.rpartition(".")[2] for name in self.chosen}
        self.coherences = {
            _family(k): v
            for k, v in self.numeric.items()
            if COHERENCE.fullmatch(leaf(k)) and np.isrealobj(v)
        }

    def _parts_among(self, arrays: Arrays) -> Arrays:
        """Those that are named as the parts of complex ones, unless they lie over time."""
        traces = {
            name: Trace(array, Axis(), name, "".join(self.beside.own_units(name)[:1]))
            for name, array in arrays.items()
            if np.isrealobj(array)
            and not (name in self.axes.vectors and kind_of(Axis(name)) in ("frequency", "order"))
            and not seconds_in(self.beside.text(name, AXIS_UNIT))
        }
        parts = {
            k: v
            for k, v in zip(traces, as_parts([*traces.values()]), strict=True)
            if v.role in PARTNERS
        }
        wanted = self.options.columns != "time" and are_paired([*parts.values()])
        return {name: arrays[name] for name in parts} if wanted else {}

    def takes(self, name: str) -> list[list[Block]]:
        """The blocks of each recording in the array. FRFs count as one recording."""
        array = self.chosen[name]
        data = self.axes.lines_last(name, self._without_fill(name, array))
        is_frf, lines = np.iscomplexobj(data) or self.are_parts, data.shape[-1]
        template = Trace(
            data, self.axes.stated(name, lines, is_frf, self.chosen), **self._scale(name)
        )
        if data.ndim == 2 and not is_frf and len(names := self._names(name, len(data))) > 1:
            return [self._table(name, template, names)]
        first = data.reshape(-1, lines)[0]
        if (
            data.shape[-2] > 1
            and not self.are_parts
            and not first.imag.any()
            and is_axis(first.real)
        ):
            guess(
                f"The first row of {name} is taken as its axis. The option step sets another.",
                quiet=True,
            )
            data = data[..., 1:, :]
            template = replace(
                template, axis=replace(template.axis, name="", values=first.real.astype(float))
            )
            if not is_frf and data.shape[-2] == 1 and (data >= 0).all():
                raise InputError(
                    "No value after the axis is negative: it looks magnitude-only. Save it complex."
                )
        elif (
            not (is_frf or self.several or _is_stated(template.axis, self.options))
            and (data >= 0).all()
        ):
            raise InputError(
                "The array is real and never negative: it looks magnitude-only. Save it complex."
            )
        if data.ndim == 2 and not is_frf and self._is_table_of_frfs(data, template.axis):
            prefix = f"{name} " * self.several
            return [
                [
                    [
                        replace(
                            template,
                            values=row,
                            name=f"{prefix}{k // 2 + 1}" * (self.several or len(data) > 2),
                        )
                        for k, row in enumerate(data)
                    ]
                ]
            ]
        if data.ndim == 4 or (data.ndim == 3 and self.several and not is_frf):
            # Channels come next to the samples, and the other axes count the recordings.
            channels_next = np.moveaxis(data, 0, -2) if array.shape[-1] != lines else data
            takes = channels_next.reshape(-1, *channels_next.shape[-2:])
            return [[self._labelled(name, take, template, True)] for take in takes]
        return [[self._labelled(name, data, template, self.several)]]

    def _without_fill(self, name: str, array: np.ndarray) -> np.ndarray:
        fill = self.beside.number(name, NO_VALUE, 1)
        return (
            array
            if fill is None or not (array == fill).any()
            else np.where(array == fill, np.nan, array)
        )

    def _scale(self, name: str) -> dict:
        """From the array's own attributes. A sensor's calibration may have been applied already."""
        scale, offset = (self.beside.number(name, each, 1) for each in (SCALE, OFFSET))
        if self.beside.number(name, CALIBRATION, 1) not in (None, 1):
            guess(f"{name} states a gain or a sensitivity. It is taken as applied already.")
        if offset and scale is None and not self.beside.nearest(name, "addoffset", 1):
            guess(f"{name} states an offset but no scale. It is not added to the values.")
            return {}
        return {"scale": 1 if scale is None else scale, "offset": offset or 0}

    def _names(self, name: str, count: int) -> list[str]:
        """One for each of the array's `count` rows, if the file lists them."""
        struct, frame = name.removesuffix("y_values.values"), name.removesuffix("_values")
        known = (
            f"{struct}function_record.primary_channel.label",
            f"{frame}_items",
        )  # Testlab, pandas
        lists = [
            [str(t).strip() for t in self.arrays[k].ravel()] for k in known if k in self.arrays
        ]
        lists += [self.beside.texts(name, NAMES, 2), self.beside.texts(name, LISTED_NAMES)]
        return next(
            (each for each in lists if len(set(each)) == len(each) == count and all(each)), []
        )

    def _units(self, name: str, count: int) -> list[str]:
        """One for each of the array's `count` rows. That of a group is not that of its phases."""
        units = self.beside.own_units(name)
        if not units and not (self.are_parts and has(name.rpartition(".")[2], PARTS["phase"])):
            in_group = "." in name or not self.several
            shared = self.beside.texts(name, rf"(channel)?({UNIT})", 2) if in_group else []
            units = (
                []
                if any(hertz_in(each) or seconds_in(each) for each in shared[:1])
                and len(shared) == 1
                else shared
            )
        return units if len(units) == count else (units if len(units) == 1 else [""]) * count

    def _table(self, name: str, template: Trace, names: list[str]) -> list[Block]:
        """A real array whose rows have names is a table, which may hold its own axis."""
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
        """A trace for each row of (responses, lines), or each pair of (outputs, inputs, lines)."""
        cube = data if data.ndim == 3 else data[:, None]
        single, is_record = cube.shape[:2] == (1, 1), np.isrealobj(data) and not self.are_parts
        index = [int(k) for found in INDEX.findall(name)[-1:] for k in found[1:-1].split(",")]
        # Channels of one name in several groups are repeats, so records go by their last part.
        label = name.rpartition(".")[2] if is_record and len(self.last_names) > 1 else name
        label = (
            ""
            if not named or (index and single)
            else name
            if index
            else self.path.stem
            if name == UNNAMED
            else label
        )
        given, units = self._names(name, len(cube)), self._units(name, len(cube))
        coherence, traces = None if is_record else self._coherence(name, cube), []
        for row, column in np.ndindex(cube.shape[:2]):
            nodes = (0 if single else row + 1), (column + 1 if cube.shape[1] > 1 else 0)
            nodes = (index[0], sum(index[1:2])) if named and index and single else nodes
            output = (
                channel(given[row]) if given and (named or not single) else Channel(label, nodes[0])
            )
            extras: dict = {"in_cube": data.ndim == 3 and not single}
            extras |= {} if coherence is None else {"coherence": coherence[row, column]}
            traces.append(
                replace(
                    template,
                    values=cube[row, column],
                    name=f"{name} {row} {column}" if self.are_parts else "",
                    unit=units[row],
                    role="signal" * is_record,
                    sides=(output, Channel(node=nodes[1])),
                    extras=extras,
                )
            )
        return traces

    def _coherence(self, name: str, cube: np.ndarray) -> np.ndarray | None:
        """The array beside an FRF that is named as a coherence and numbered like it."""
        found, array = self.coherences.get(_family(name)), self.chosen[name]
        if found is None or found.squeeze().shape != array.squeeze().shape:
            return None
        rivals = (k for k, v in self.numeric.items() if np.iscomplexobj(v) and k not in self.chosen)
        if not FRF_NAME.fullmatch(leaf(name)) and any(rivals):
            return None
        rows = self.axes.lines_last(name, found.reshape(array.shape))
        return (rows if rows.ndim == 3 else rows[:, None])[-len(cube) :, -cube.shape[1] :]


def _is_stated(axis: Axis, options: Options) -> bool:
    return axis.values is not None or any(
        (axis.step, axis.rate, axis.time_step, options.step, options.rate)
    )


def _family(name: str) -> str:
    folder, _, last = name.rpartition(".")
    return f"{folder} {NUMBER.findall(last.lower().replace('gamma2', ''))}"
