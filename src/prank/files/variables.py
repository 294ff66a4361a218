"""Find the responses and their axis among the arrays of a MAT, NPY or NPZ file."""

import re
from pathlib import Path

import numpy as np

from ..dataset import LINE_NUMBERS, Channel
from ..errors import InputError, warn
from .curves import Curve
from .options import Options

Arrays = dict[str, np.ndarray]
FREQUENCY = re.compile(r"(.*\.)?(f|fr?e?q.*|hz|f_.*|omega.*|w)", re.IGNORECASE)
ANGULAR = re.compile(r"(.*\.)?(omega.*|w)", re.IGNORECASE)
RATE = re.compile(r"(.*\.)?(fs|rate|sampl\w*_?(rate|freq\w*))", re.IGNORECASE)
NO_AXIS = "Set the option step (Hz or s between lines) or rate (samples per second)."


def find_curves(arrays: Arrays, path: Path, options: Options) -> list[Curve]:
    numeric = {name: array for name, array in arrays.items() if array.dtype.kind in "iufc"}
    axes = {name: array.ravel() for name, array in numeric.items() if _is_axis(array)}
    names = _choose(numeric, axes, options)
    curves = []
    for name in names:
        data, abscissa = _lines_last(numeric[name], name, axes, options)
        if abscissa is None and not np.iscomplexobj(data):
            data, abscissa = _split_time_row(data)
        stated = options.grid(data.shape[-1], np.iscomplexobj(data))
        abscissa = abscissa if stated is None else stated
        metadata: dict = {}
        if abscissa is None:
            abscissa, metadata = _without_axis(
                data, {k: v for k, v in numeric.items() if k not in names}
            )
        curves += _curves(data, abscissa, name if len(names) > 1 else "", path, metadata)
    return curves


def _is_axis(array: np.ndarray) -> bool:
    is_vector = array.size > 2 and array.size == max(array.shape) and not np.iscomplexobj(array)
    return bool(
        is_vector and np.isfinite(array).all() and (array.ravel()[1:] > array.ravel()[:-1]).all()
    )


def _described(arrays: Arrays) -> str:
    shown = list(arrays.items())[:12]
    return ", ".join(f"{k} = {v.item():g}" if v.size == 1 else f"{k} {v.shape}" for k, v in shown)


def _choose(numeric: Arrays, axes: Arrays, options: Options) -> list[str]:
    if options.variable is not None:
        if options.variable not in numeric or numeric[options.variable].size < 2:
            raise InputError(f"It has no array {options.variable!r}, but {_described(numeric)}.")
        return [options.variable]
    large = {name: array for name, array in numeric.items() if array.size > 3 and name not in axes}
    found = {name: array for name, array in large.items() if np.iscomplexobj(array)} or large
    if not found:
        raise InputError(
            f"It holds no responses, only: {_described(numeric) or 'no numeric array'}. "
            "Save the FRFs as a plain complex array; Python objects are never loaded."
        )
    forces = [name for name in found if re.search("force", name, re.I) or name == options.force]
    records = len(forces) == 1 and not np.iscomplexobj(found[forces[0]])
    if len(found) > 1 and not records:
        raise InputError(
            f"It holds {_described(found)}. Choose one with the option variable. An FRF must be "
            "one complex array, such as magnitude .* exp(1i * radians)."
        )
    return list(found)


def _lines_last(
    array: np.ndarray, name: str, axes: Arrays, options: Options
) -> tuple[np.ndarray, np.ndarray | None]:
    if array.ndim > 3:
        raise InputError(
            f"{name} has the shape {array.shape}. Save at most (outputs, inputs, lines)."
        )
    array = np.atleast_2d(array)
    first, last = array.shape[0], array.shape[-1]
    if options.axis is None and max(array.shape) > 16 * max(first, last):
        raise InputError(
            f"{name} has the shape {array.shape}, with its lines neither first nor last. Move "
            "them to the end. pyIDI's results go under displacements in the workflow's config."
        )
    lengths = {len(axis) for axis in axes.values()}
    axis = options.axis
    if axis is None and (first in lengths) != (last in lengths):
        axis = 0 if first in lengths else -1
    if axis is None:
        if (
            min(first, last) >= 256
            or max(array.shape) > max(first, last)
            or max(first, last) < 2 * min(first, last)
        ):
            raise InputError(
                f"{name} has the shape {array.shape}, so the lines could come first or last. "
                "Set the option axis to 0 or -1."
            )
        axis = 0 if first > last else -1
    data = np.moveaxis(array, axis, -1)
    fitting = {key: each for key, each in axes.items() if len(each) == data.shape[-1]}
    if len(fitting) > 1:
        named = [key for key in fitting if FREQUENCY.fullmatch(key) and not ANGULAR.fullmatch(key)]
        if len(named) != 1 and options.grid(1, True) is None:
            raise InputError(f"Each of {', '.join(fitting)} could be the abscissa. {NO_AXIS}")
        fitting = {key: fitting[key] for key in named}
    for key, abscissa in fitting.items():
        if FREQUENCY.fullmatch(key) and not np.iscomplexobj(data):
            raise InputError(f"{name} is real over {key}, so magnitude-only. Save it complex.")
        if ANGULAR.fullmatch(key):
            warn(f"The axis {key} is taken as rad/s. If it is in Hz: {NO_AXIS}")
            return data, abscissa / (2 * np.pi)
        return data, abscissa.astype(float)
    return data, None


def _split_time_row(data: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
    time = data.reshape(-1, data.shape[-1])[0] if data.ndim == 2 else data[0, 0]
    if data.shape[-2] < 2 or not _is_axis(time):
        return data, None
    if (data[..., 1:, :] >= 0).all():
        raise InputError(
            "No value after the axis is negative: it looks magnitude-only. Save it complex."
        )
    return data[..., 1:, :], time.astype(float)


def _without_axis(data: np.ndarray, others: Arrays) -> tuple[np.ndarray, dict]:
    lines = np.arange(data.shape[-1], dtype=float)
    rates = [
        v.item() for k, v in others.items() if RATE.fullmatch(k) and v.size == 1 and v.real > 0
    ]
    if len(rates) == 1 and not np.iscomplexobj(data):
        return lines / rates[0].real, {}
    if not np.iscomplexobj(data) and (data >= 0).all():
        raise InputError(
            "The array is real and never negative: it looks magnitude-only. Save it complex."
        )
    if any(array.size <= 3 or _is_axis(array) for array in others.values()):
        raise InputError(
            f"No array gives the axis of {len(lines)} lines; it also holds "
            f"{_described(others)}. {NO_AXIS}"
        )
    warn(f"No axis is stored, so the {len(lines)} lines are only numbered. {NO_AXIS}")
    return lines, {"abscissa": LINE_NUMBERS}


def _curves(
    data: np.ndarray, abscissa: np.ndarray, name: str, path: Path, metadata: dict
) -> list[Curve]:
    cube = data if data.ndim == 3 else data[:, None]
    single = cube.shape[:2] == (1, 1)
    return [
        Curve(
            cube[row, column],
            abscissa,
            Channel(name, 0 if single else row + 1),
            Channel(node=column + 1 if cube.shape[1] > 1 else 0),
            path,
            file_metadata=metadata,
            in_cube=data.ndim == 3 and not single,
        )
        for row, column in np.ndindex(cube.shape[:2])
    ]
