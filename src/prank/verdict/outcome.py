"""Bring fresh and stored results into one form, each in the shape of its dataset."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..core import allowed_threads, as_numbers
from ..data import LINE_NUMBERS, Dataset, lines_last, with_empty_rest_line
from ..denoising import Result, Suspect, denoise, find_suspects
from ..errors import InputError


@dataclass(frozen=True)
class Outcome:
    """What one method made of a dataset.

    `data` and `uncertainty` are (outputs, inputs, lines). `again` runs the same filter on another
    dataset, where its settings are known, and the first run took `seconds`.
    """

    method: str
    data: np.ndarray
    uncertainty: np.ndarray | None
    suspects: tuple[Suspect, ...]
    warnings: Sequence[str]
    again: Callable[[Dataset], Result] | None = None
    seconds: float = 0


AnyResult = Result | Dataset | Outcome


def as_dataset(data: Dataset | ArrayLike, results: Sequence[AnyResult]) -> Dataset:
    """Make a `Dataset` of `data`. An array has its lines where it was filtered, or else last."""
    if isinstance(data, Result):
        raise InputError("Give the raw data first, and then the results.")
    if isinstance(data, Dataset):
        return data
    shape = getattr(data, "shape", None)
    fresh = [each for each in results if isinstance(each, Result) and each.data.shape == shape]
    axis = fresh[0].axis if fresh else -1
    cube = lines_last(as_numbers(with_empty_rest_line(data, axis)), axis)
    return Dataset(cube, np.arange(cube.shape[2]), metadata={"abscissa": LINE_NUMBERS})


def outcomes(dataset: Dataset, results: Sequence[AnyResult]) -> dict[str, Outcome]:
    """Key the results by method, numbered if one ran twice. A `Dataset` is a stored result."""
    named: dict[str, Outcome] = {}
    for result in results:
        outcome = result if isinstance(result, Outcome) else _outcome(dataset, result)
        earlier = sum(each.method == outcome.method for each in named.values())
        named[f"{outcome.method} (run {earlier + 1})" if earlier else outcome.method] = outcome
    return named


def values_of(dataset: Dataset, result: Result | Dataset) -> np.ndarray:
    """Return the result's values with the lines last, and refuse any that do not fit `dataset`."""
    if not isinstance(result, Result | Dataset):
        raise InputError(
            f"A result is what prank.denoise or prank.read returns, not {type(result).__name__}."
        )
    shape, axis = dataset.data.shape, result.axis if isinstance(result, Result) else -1
    data = np.moveaxis(result.data, axis, -1)
    same_sizes = [n for n in data.shape if n > 1] == [n for n in shape if n > 1]
    flattened = data.shape == (shape[0] * shape[1], shape[2])
    if not (same_sizes or flattened) or np.iscomplexobj(data) != dataset.is_frf:
        raise InputError(
            f"A result of shape {data.shape} and type {data.dtype} does not belong to data of "
            f"shape {shape} and type {dataset.data.dtype}. Give the data that was filtered."
        )
    return data


def method_of(result: Result | Dataset) -> str:
    if isinstance(result, Result):
        return result.method
    return str(result.metadata.get("settings", {}).get("method", "the filter"))


def _outcome(dataset: Dataset, result: Result | Dataset) -> Outcome:
    data, errors = values_of(dataset, result), result.uncertainty
    shape, axis = dataset.data.shape, result.axis if isinstance(result, Result) else -1
    if errors is not None:
        errors = np.moveaxis(np.broadcast_to(errors, result.data.shape), axis, -1).reshape(shape)
    if isinstance(result, Result) and data.shape == shape:
        suspects = result.suspects
    else:
        before, after = (each.reshape(-1, shape[2]) for each in (dataset.data, data))
        suspects = find_suspects(before, after, shape[1], allowed_threads())
    found = data.reshape(shape), errors, suspects
    if isinstance(result, Dataset):
        return Outcome(method_of(result), *found, result.metadata.get("warnings", ()))

    def again(other: Dataset) -> Result:
        return denoise(other, result.method, **result.settings)

    return Outcome(result.method, *found, result.warnings, again, result.seconds)
