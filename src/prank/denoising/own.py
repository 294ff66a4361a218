"""Make a method of a user's plain function, and check what that function does."""

import traceback
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from ..core import Filtered, Plan, Responses
from ..data import Dataset
from ..errors import InputError
from .methods import METHODS, Method

OwnFilter = Callable[[np.ndarray, np.ndarray], np.ndarray]  # (frfs, hertz) → frfs
OTHER_SERIES = ("noisy", "reference", "modal", "raw")  # names that figures and tables give away


def name_of(function: OwnFilter) -> str:
    """Return the function's name, with "own_" before it if it could pass for one of ours."""
    while isinstance(function, partial) and not hasattr(function, "__name__"):
        function = function.func
    name = getattr(function, "__name__", type(function).__name__)
    return f"own_{name}" if name in (*METHODS, *OTHER_SERIES) else name


def own_method(function: OwnFilter, dataset: Dataset) -> Method:
    """Wrap a `function` of (outputs, inputs, lines) and their axis, for data like the `dataset`."""
    name = name_of(function)

    def run(responses: Responses, plan: Plan) -> Filtered:
        raw = responses[:].reshape(-1, plan.inputs, responses.shape[1])
        axis = dataset.hertz if np.iscomplexobj(raw) else dataset.abscissa
        clean = own_values(f"filter {name!r}", function, raw, axis)
        return Filtered(clean.reshape(responses.shape))

    return Method(run, name, "", on_lines=dataset.is_frf)


def own_call(what: str, function: Callable, *arrays: np.ndarray) -> object:
    """Call a user's function on copies, so that even a faulty one leaves the `arrays` whole."""
    given = [each.copy() for each in arrays]
    try:
        returned = function(*given)
    except (Exception, SystemExit) as error:
        raise InputError(f"The {what} failed with {describe_error(error)}. Mend it.") from error
    if not all(map(np.array_equal, given, arrays)):
        raise InputError(f"The {what} changed its input. Let it work on a copy.")
    return returned


def own_values(what: str, function: Callable, raw: np.ndarray, axis: np.ndarray) -> np.ndarray:
    """Call one that returns new values for `raw` (outputs, inputs, lines). Dead ones stay so."""
    returned = own_call(what, function, raw, axis)
    if fault := _fault_of(returned, raw):
        raise InputError(
            f"The {what} returned {fault}. It must return finite values like those that it gets: "
            f"{raw.dtype}, of shape {raw.shape}."
        )
    return np.where(raw.any(axis=2, keepdims=True), np.asarray(returned), 0).astype(raw.dtype)


def describe_error(error: BaseException) -> str:
    """Name an error that was caught around a user's code, and the line of that code."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    frames = [each for each in frames if each.name != "<lambda>"] or frames  # one may wrap it
    places = [f", in line {each.lineno} of {Path(each.filename).name}" for each in frames]
    return f"{type(error).__name__} ({error}){''.join(places[:1])}"


def _fault_of(returned: object, raw: np.ndarray) -> str:
    if not isinstance(returned, np.ndarray) or returned.dtype.kind not in "iufc":
        return "nothing" if returned is None else f"a {type(returned).__name__}, no numeric array"
    if returned.shape != raw.shape:
        return f"the shape {returned.shape}"
    if np.ma.is_masked(returned) or not np.isfinite(returned).all():
        return "NaN, infinite or masked values"
    if np.iscomplexobj(returned) != np.iscomplexobj(raw):
        return "complex values" if np.iscomplexobj(returned) else "real values, with no phase"
    return ""
