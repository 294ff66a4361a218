"""Bring fresh and stored results into one form, each in the shape of its dataset."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..core import Selection, allowed_threads, as_numbers
from ..data import LINE_NUMBERS, NUMBERED, Dataset, lines_last, paired, with_empty_rest_line
from ..denoising import Result, Suspect, denoise, find_suspects, si_units
from ..errors import InputError

NO_WARNINGS = "Its file does not keep the filter's warnings. An NPZ or MAT file would."
WORK_PER_VALUE = 1e3  # multiplications, about what the adaptive filter needs


@dataclass(frozen=True)
class Outcome:
    """What one method made of a dataset.

    `data` and `uncertainty` are (outputs, inputs, lines). `again` runs the same filter on another
    dataset, where its settings are known, and `work` is what the first run cost; see `work_of`.
    """

    method: str
    data: np.ndarray
    uncertainty: np.ndarray | None
    suspects: tuple[Suspect, ...]
    warnings: Sequence[str]
    again: Callable[[Dataset], Result] | None = None
    work: float = 0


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
    return Dataset(
        cube, np.arange(cube.shape[2]), metadata={"abscissa": LINE_NUMBERS, NUMBERED: True}
    )


def outcomes(dataset: Dataset, results: Sequence[AnyResult]) -> dict[str, Outcome]:
    """Key the results by method, numbered if one ran twice. A `Dataset` is a stored result."""
    named: dict[str, Outcome] = {}
    for result in results:
        outcome = result if isinstance(result, Outcome) else _outcome(dataset, result)
        earlier = sum(each.method == outcome.method for each in named.values())
        named[f"{outcome.method} (run {earlier + 1})" if earlier else outcome.method] = outcome
    return named


def laid_over(dataset: Dataset, result: Result | Dataset) -> Dataset:
    """Return the result's values and uncertainty as a dataset like `dataset`, if they fit it.

    A stored result is paired by its labels. A fresh one has none, and nor has a plain array.
    """
    if not isinstance(result, Result | Dataset):
        raise InputError(
            f"A result is what prank.denoise or prank.read returns, not {type(result).__name__}."
        )
    is_array = dataset.axis_unit == LINE_NUMBERS and dataset.metadata.get(NUMBERED)
    if isinstance(result, Dataset) and not is_array:
        if len(result.abscissa) > len(dataset.abscissa):  # only a repeat may have a wider band
            raise InputError(
                f"The grids differ: the data has {len(dataset.abscissa)} lines, but the result "
                f"{len(result.abscissa)}. Give the data that was filtered, with the same band."
            )
        found = paired(dataset, result, "result", si_units(dataset).mirrored)
        if missing := [dataset.label(*pair) for pair in {*dataset.pairs} - {*found.pairs}]:
            raise InputError(
                f"The result lacks {len(missing)} responses, such as {min(missing)}, so it does "
                "not belong to this data. Give the data that was filtered."
            )
        return replace(dataset, data=found.data, uncertainty=found.uncertainty)
    shape, axis = dataset.data.shape, result.axis if isinstance(result, Result) else -1
    data, errors = np.moveaxis(result.data, axis, -1), result.uncertainty
    same_sizes = [n for n in data.shape if n > 1] == [n for n in shape if n > 1]
    flattened = data.shape == (shape[0] * shape[1], shape[2])
    if not (same_sizes or flattened) or np.iscomplexobj(data) != dataset.is_frf:
        raise InputError(
            f"A result of shape {data.shape} and type {data.dtype} does not belong to data of "
            f"shape {shape} and type {dataset.data.dtype}. Give the data that was filtered."
        )
    if errors is not None:
        errors = np.moveaxis(np.broadcast_to(errors, result.data.shape), axis, -1).reshape(shape)
    return replace(dataset, data=data.reshape(shape), uncertainty=errors)


def method_of(result: Result | Dataset) -> str:
    return result.method if isinstance(result, Result) else result.filtered_by or "the filter"


def work_of(values: int, hankel: Sequence[Selection], solver: str | None) -> float:
    """Estimate the multiplications in a run on so many `values`, with these Hankel selections.

    Lanczos needs about rows · rank² for each matrix, and the dense solver rows³.
    """
    rows = np.array([len(each.singular_values) for each in hankel], float)
    ranks = rows if solver == "dense" else np.array([each.rank for each in hankel], float)
    return WORK_PER_VALUE * values + float(rows @ ranks**2)


def _outcome(dataset: Dataset, result: Result | Dataset) -> Outcome:
    found, shape = laid_over(dataset, result), dataset.data.shape
    if isinstance(result, Result) and np.moveaxis(result.data, result.axis, -1).shape == shape:
        suspects, warnings = result.suspects, result.warnings
    else:
        # The places in the warnings of a fresh result count its responses in another way.
        warnings = tuple(map(str, result.warnings)) if isinstance(result, Result) else ()
        before, after = (each.data.reshape(-1, shape[2]) for each in (dataset, found))
        suspects = find_suspects(before, after, shape[1], allowed_threads())
    facts = method_of(result), found.data, found.uncertainty, suspects
    if isinstance(result, Dataset):
        return Outcome(*facts, result.metadata.get("warnings", (NO_WARNINGS,)))

    def again(other: Dataset) -> Result:
        return denoise(other, result.function or result.method, **result.settings)

    work = work_of(found.data.size, result.hankel, result.settings.get("solver"))
    return Outcome(*facts, warnings, again, work)
