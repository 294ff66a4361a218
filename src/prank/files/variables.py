"""From named arrays to curves: the one way for MAT, NumPy, HDF5 and TDMS files."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from ..dataset import LINE_NUMBERS, Channel
from ..errors import InputError, warn
from .axes import AXIS_UNIT, HERTZ, NO_AXIS, axis_factor, settle, spelt, unit_in
from .beside import Arrays, Beside, by_folder, folders, leaf
from .choice import INDEX, choose_arrays, described
from .columns import LEAST_LINE_STEP, from_columns
from .curves import Curve, named_by
from .headings import heading
from .labels import channel, channels
from .npz import UNNAMED
from .options import Options
from .parts import layout_from_numbers

FREQUENCY = re.compile(r"f|fr?e?q.*|f?[km]?hz|f(rad.*|axis|vec.*)|omega.*|w")
ANGULAR = re.compile(r"omega.*|w")
TIME = re.compile(r"t|time.*|zeit|t[mu]?s")
FRF_NAME = re.compile(r"h[\dv]*|.*frf.*|tf.*|xfer")
COHERENCE = re.compile(r"coh.*|gamma2?|c\d+")
UNITS, NAMES = ("unit", "units", "Unit", "Units"), ("name", "label", "names", "labels", "Name")


def find_curves(arrays: Arrays, path: Path, options: Options) -> list[Curve]:
    file = _File(dict(_fields(arrays)), path, options)
    chosen = choose_arrays(file.numeric, file.axes, options)
    several = len(chosen) > 1
    per_array = [file.curves(name, array, chosen) for name, array in chosen.items()]
    if not several:
        return [curve for take in per_array[0] for curve in take]
    if len({len(takes) for takes in per_array}) > 1:
        raise InputError(f"{described(chosen)} hold different numbers of records. Save them alike.")
    return [curve for take in zip(*per_array, strict=True) for part in take for curve in part]


def _fields(arrays: Arrays) -> list[tuple[str, np.ndarray]]:
    """The fields of a structured array count as arrays of their own."""
    return [
        each
        for name, array in arrays.items()
        for each in (
            _fields({f"{name}.{key}": array[key] for key in array.dtype.names})
            if array.dtype.names
            else [(name, array)]
        )
    ]


def _is_axis(array: np.ndarray) -> bool:
    """Rising, or in the order of a whole FFT."""
    if array.size < 3 or array.size != max(array.shape) or np.iscomplexobj(array):
        return False
    values = array.ravel().astype(float)
    values = np.fft.fftshift(values) if values[0] == 0 and values[-1] < 0 else values
    return bool(np.isfinite(values).all() and (values[1:] > values[:-1]).all())


@dataclass
class _File:
    arrays: Arrays
    path: Path
    options: Options

    def __post_init__(self) -> None:
        self.beside = Beside(self.arrays)
        self.numeric = {k: v for k, v in self.arrays.items() if v.dtype.kind in "iufc"}
        self.axes = {k: v.ravel().astype(float) for k, v in self.numeric.items() if _is_axis(v)}
        self.axes_in = by_folder(list(self.axes))
        self.lengths = {len(axis) for axis in self.axes.values()}

    def curves(self, name: str, array: np.ndarray, chosen: Arrays) -> list[list[Curve]]:
        """Those of each recording in the array. FRFs count as one."""
        data = self._lines_last(name, array)
        stored, data = self._axis(name, data, chosen)
        if data.ndim == 2 and not np.iscomplexobj(data) and (layout := self._layout(data, stored)):
            table = data if stored is None else np.vstack([stored, data])
            options = replace(self.options, columns=layout)
            curves = from_columns(table, [], self.beside, self.path, options)
            return [named_by(name, curves) if len(chosen) > 1 else curves]
        lines = data.shape[-1]
        data, abscissa = settle(data, stored, self.options, self.beside, name)
        metadata = {}
        if abscissa is None:
            abscissa, metadata = self._numbered(data, chosen), {"abscissa": LINE_NUMBERS}
        template = Curve(data, abscissa, Channel(), Channel(), self.path, "", metadata)
        is_frf, several = np.iscomplexobj(data), len(chosen) > 1
        if data.ndim == 4 or (data.ndim == 3 and several and not is_frf):
            # Channels come next to the samples, and the other axes count the recordings.
            first = array.shape[-1] != lines
            takes = (np.moveaxis(data, 0, -2) if first else data).reshape(
                -1, data.shape[0 if first else -2], lines
            )
            return [self._labelled(name, take, template, chosen, True) for take in takes]
        curves = self._labelled(name, data, template, chosen, several)
        if is_frf and (found := self._coherence(name, array, chosen)) is not None:
            rows = self._lines_last(name, found)[..., : len(abscissa)].reshape(-1, len(abscissa))
            curves = [
                replace(c, coherence=row)
                for c, row in zip(curves, rows[-len(curves) :], strict=True)
            ]
        return [curves]

    def _lines_last(self, name: str, array: np.ndarray) -> np.ndarray:
        if array.size == max(array.shape):
            return array.reshape(1, -1)
        if (array.ndim > 3 and np.iscomplexobj(array)) or max(array.shape) > max(
            array.shape[0], array.shape[-1]
        ):
            array = array.squeeze()
        if array.ndim > 4 - np.iscomplexobj(array):
            raise InputError(
                f"{name} has the shape {array.shape}. Save at most (outputs, inputs, lines)."
            )
        first, last, axis = array.shape[0], array.shape[-1], self.options.axis
        if axis is None and max(array.shape) > 16 * max(first, last):
            raise InputError(
                f"{name} has the shape {array.shape}, with its lines neither first nor last. Move "
                "them to the end. pyIDI's results go under displacements in the workflow's config."
            )
        clear = min(first, last) < 256 and max(array.shape) == max(first, last) >= 2 * min(
            first, last
        )
        fitting = [length in self.lengths for length in (first, last)]
        # A short list of channel numbers rises too, and is no axis.
        if (
            axis is None
            and fitting[0] != fitting[1]
            and not (clear and (first, last)[fitting[1]] < 32)
        ):
            axis = 0 if fitting[0] else -1
        if axis is None and not clear:
            raise InputError(
                f"{name} has the shape {array.shape}, so the lines could come first or last. "
                "Set the option axis to 0 or -1."
            )
        return np.moveaxis(array, (0 if first > last else -1) if axis is None else axis, -1)

    def _axis(
        self, name: str, data: np.ndarray, chosen: Arrays
    ) -> tuple[np.ndarray | None, np.ndarray]:
        """The stored axis in Hz or seconds, and the data without it if it is their first row."""
        row = data.reshape(-1, data.shape[-1])[0]
        if data.shape[-2] > 1 and not row.imag.any() and _is_axis(row.real):
            if not np.iscomplexobj(data) and (data[..., 1:, :] >= 0).all() and data.shape[-2] == 2:
                raise InputError(
                    "No value after the axis is negative: it looks magnitude-only. Save it complex."
                )
            return row.real.astype(float), data[..., 1:, :]
        for folder in folders(name)[1:]:
            keys = self.axes_in.get(folder, [])
            if keys := [k for k in keys if len(self.axes[k]) == len(row) and k not in chosen]:
                key = self._one_of(keys, np.iscomplexobj(data))
                return (self._in_hz_or_seconds(key, name, data) if key else None), data
        return None, data

    def _one_of(self, keys: list[str], is_frf: bool) -> str | None:
        if all(np.array_equal(self.axes[key], self.axes[keys[0]]) for key in keys):
            return None if is_frf and TIME.fullmatch(leaf(keys[0])) else keys[0]
        named = [key for key in keys if (FREQUENCY if is_frf else TIME).fullmatch(leaf(key))]
        named = [
            k for k in named if not ANGULAR.fullmatch(leaf(k)) and "rad" not in leaf(k)
        ] or named
        if len(named) != 1 and not (self.options.step or self.options.rate):
            raise InputError(f"Each of {', '.join(keys[:12])} could be the abscissa. {NO_AXIS}")
        return named[0] if len(named) == 1 else None

    def _in_hz_or_seconds(self, key: str, name: str, data: np.ndarray) -> np.ndarray:
        is_frf, told = np.iscomplexobj(data), self.options.step or self.options.rate
        stated = self.beside.text(key, AXIS_UNIT if is_frf else "(t|time|x)units?")
        own = self.arrays.get(f"{key}.unit", self.arrays.get(f"{key}.units", np.array("")))
        unit = str(own.flat[0] if own.size else "") or unit_in(key.rpartition(".")[2]) or stated
        if (
            not is_frf
            and not self.options.columns
            and (FREQUENCY.fullmatch(leaf(key)) or spelt(unit) in HERTZ)
        ):
            raise InputError(
                f"{name} is real over {key}, so magnitude-only. Save it complex, or name its "
                "parts real and imag, or magnitude and phase."
            )
        if not unit and ANGULAR.fullmatch(leaf(key)) and not told:
            warn(f"The axis {key} is taken as rad/s. If it is in Hz, set the option step.")
            unit = "rad/s"
        per_second = (
            "timeunit" not in unit.lower() or spelt(self.beside.text(key, "timeunit") or "s") == "s"
        )
        if unit and not told and not (axis_factor(unit) and per_second):
            raise InputError(
                f"The axis {key} is in {unit!r}, which is not Hz or seconds. {NO_AXIS}"
            )
        return self.axes[key] * (axis_factor(unit) or 1)

    def _layout(self, data: np.ndarray, stored: np.ndarray | None) -> str | None:
        """Of a real matrix that is a table of FRFs, and no time records."""
        if self.options.columns or stored is None or self.options.force is not None:
            return None if self.options.columns == "time" else self.options.columns
        coarse = np.ptp(stored) >= LEAST_LINE_STEP * len(stored) and not self.axes
        return layout_from_numbers([(heading([]), row) for row in data]) if coarse else None

    def _numbered(self, data: np.ndarray, chosen: Arrays) -> np.ndarray:
        if len(chosen) == 1 and not np.iscomplexobj(data) and (data >= 0).all():
            raise InputError(
                "The array is real and never negative: it looks magnitude-only. Save it complex."
            )
        others = {k: v for k, v in self.numeric.items() if k not in chosen}
        if any(0 < array.size <= 3 or name in self.axes for name, array in others.items()):
            raise InputError(
                f"No array gives the axis of {data.shape[-1]} lines; it also holds "
                f"{described(others)}. {NO_AXIS}"
            )
        warn(f"No axis is stored, so the {data.shape[-1]} lines are only numbered. {NO_AXIS}")
        return np.arange(data.shape[-1], dtype=float)

    def _labelled(
        self, name: str, data: np.ndarray, template: Curve, chosen: Arrays, named: bool
    ) -> list[Curve]:
        """A curve for each row of (responses, lines), or each pair of (outputs, inputs, lines)."""
        cube = data if data.ndim == 3 else data[:, None]
        single = cube.shape[:2] == (1, 1)
        index = [int(k) for found in INDEX.findall(name)[-1:] for k in found[1:-1].split(",")]
        label = (
            ""
            if not named or index
            else self.path.stem
            if name == UNNAMED
            else self._short(name, chosen, data)
        )
        given = self.beside.own(name, NAMES) or self._testlab_labels(name)
        units = self.beside.own(name, UNITS)
        curves = []
        for row, column in np.ndindex(cube.shape[:2]):
            unit = units[row] if len(units) == len(cube) else units[0] if len(units) == 1 else ""
            output, input = channels("", unit)
            output = replace(output, name=label, node=0 if single else row + 1)
            input = replace(input, node=column + 1 if cube.shape[1] > 1 else 0)
            if named and index and single:
                output, input = replace(output, node=index[0]), replace(input, node=sum(index[1:2]))
            elif named and index:
                output = replace(output, name=name)
            if len(set(given)) == len(cube) and all(given) and (named or not single):
                output = channel(given[row], output.unit)
            in_cube = data.ndim == 3 and not single
            curves.append(
                replace(
                    template, values=cube[row, column], output=output, input=input, in_cube=in_cube
                )
            )
        return curves

    def _short(self, name: str, chosen: Arrays, data: np.ndarray) -> str:
        """Channels of one name in several groups are repeats, so records go by their last part."""
        last = name.rpartition(".")[2]
        return last if not np.iscomplexobj(data) and len(self._leaves(chosen)) > 1 else name

    def _leaves(self, chosen: Arrays) -> set[str]:
        return {name.rpartition(".")[2] for name in list(chosen)[:64]}

    def _testlab_labels(self, name: str) -> list[str]:
        struct = name.removesuffix("y_values.values")
        labels = self.arrays.get(f"{struct}function_record.primary_channel.label", np.empty(0))
        return [str(each).strip() for each in labels.ravel()]

    @cached_property
    def _coherences(self) -> Arrays:
        return {
            _family(k): v
            for k, v in self.numeric.items()
            if COHERENCE.fullmatch(leaf(k)) and not np.iscomplexobj(v)
        }

    def _coherence(self, name: str, array: np.ndarray, chosen: Arrays) -> np.ndarray | None:
        """The array beside an FRF that is named as a coherence and numbered like it."""
        found = self._coherences.get(_family(name))
        if found is None or found.squeeze().shape != array.squeeze().shape:
            return None
        rivals = (k for k, v in self.numeric.items() if np.iscomplexobj(v) and k not in chosen)
        return (
            found.reshape(array.shape)
            if FRF_NAME.fullmatch(leaf(name)) or not any(rivals)
            else None
        )


def _family(name: str) -> str:
    folder, _, last = name.rpartition(".")
    return f"{folder} {re.findall(r'[0-9]+', re.sub('(?i)gamma2', '', last))}"
