"""Parts of a dataset."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError
from .dataset import COMPANIONS, Dataset


def band_lines(abscissa: np.ndarray, low: float, high: float) -> slice:
    """Find the lines (or samples) from `low` to `high`, both included."""
    slack = 1e-3 * np.ptp(abscissa) / max(len(abscissa) - 1, 1)
    inside = np.flatnonzero((abscissa >= low - slack) & (abscissa <= high + slack))
    if len(inside) < 2:
        raise InputError(
            f"The band {low:g} to {high:g} holds {len(inside)} lines. Give its lower and upper "
            f"end within {abscissa[0]:g} to {abscissa[-1]:g}."
        )
    return slice(inside[0], inside[-1] + 1)


def in_band(dataset: Dataset, low: float, high: float) -> Dataset:
    lines = band_lines(dataset.abscissa, low, high)
    arrays = {name: getattr(dataset, name) for name in ("data", "abscissa", *COMPANIONS)}
    cut = {k: v[..., lines] for k, v in arrays.items() if v is not None and v.shape[-1] > 1}
    if halves := dataset.own_halves:
        cut["halves"] = replace(halves, whole=cut["data"], data=halves.data[..., lines])
    return replace(dataset, **cut)


def of_channels(
    dataset: Dataset, outputs: Sequence[int] | None, inputs: Sequence[int] | None
) -> Dataset:
    """Keep the outputs and inputs with these numbers, counted from 1. None stands for all."""
    if outputs is None and inputs is None:
        return dataset
    rows, columns = (
        _indices(numbers, count)
        for numbers, count in zip((outputs, inputs), dataset.data.shape, strict=False)
    )
    kept = [k for k, (o, i) in enumerate(dataset.pairs) if o in rows and i in columns]
    metadata = dict(dataset.metadata)
    if "titles" in metadata:
        metadata["titles"] = [metadata["titles"][k] for k in kept]
    companions: dict[str, Any] = {
        name: np.broadcast_to(each, dataset.data.shape)[np.ix_(rows, columns)]
        for name in COMPANIONS
        if (each := getattr(dataset, name)) is not None
    }
    return Dataset(
        dataset.data[np.ix_(rows, columns)],
        dataset.abscissa,
        tuple(dataset.outputs[row] for row in rows),
        tuple(dataset.inputs[column] for column in columns),
        tuple((rows.index(dataset.pairs[k][0]), columns.index(dataset.pairs[k][1])) for k in kept),
        metadata,
        **companions,
    )


def _indices(numbers: Sequence[int] | None, count: int) -> list[int]:
    if numbers is not None and not all(1 <= number <= count for number in numbers):
        raise InputError(f"There are {count} channels, so {numbers} must lie in 1 to {count}.")
    return list(range(count)) if numbers is None else [number - 1 for number in numbers]
