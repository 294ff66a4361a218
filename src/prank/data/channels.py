"""The outputs and inputs that are picked from a dataset."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from .dataset import COMPANIONS, Dataset

Choice = Sequence[int] | int | None


def of_channels(dataset: Dataset, outputs: Choice, inputs: Choice) -> Dataset:
    """Keep the outputs and inputs with these numbers, counted from 1.

    None stands for all, and a plain number for so many that are evenly spread.
    """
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
    for name in {"pixels", "angles"} & set(metadata):  # of a video's outputs
        metadata[name] = [metadata[name][row] for row in rows]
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


def _indices(numbers: Choice, count: int) -> list[int]:
    if isinstance(numbers, int):
        if numbers > count:
            raise InputError(f"There are {count} channels, so {numbers} cannot be chosen.")
        return np.linspace(0, count - 1, numbers).round().astype(int).tolist()
    if numbers is not None and not all(1 <= number <= count for number in numbers):
        raise InputError(f"There are {count} channels, so {numbers} must lie in 1 to {count}.")
    return list(range(count)) if numbers is None else [number - 1 for number in numbers]
