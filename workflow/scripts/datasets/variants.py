"""A variant may have filtered only a part of the band or of the channels."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from prank import Dataset, Result
from workflow.scripts.common.filtering import part
from workflow.scripts.common.results import Results


def on_the_whole(results: Results, runs: Iterable[str]) -> list[str]:
    return [run for run in runs if results[run].data.shape == results["noisy"].data.shape]


def part_for(whole: Dataset, found: Dataset | Result) -> Dataset:
    """Return the part of the `whole` that was filtered to give `found`."""
    return part(whole, found.metadata["settings"] if isinstance(found, Dataset) else {})


def in_the_whole(whole: Dataset, found: Dataset | Result) -> Dataset:
    """Return a result in the shape of the `whole` data, with zeros outside its part."""
    places = np.arange(1.0, whole.data.size + 1).reshape(whole.data.shape)
    own = part_for(replace(whole, data=places), found).data.astype(int) - 1

    def placed(values: np.ndarray) -> np.ndarray:
        filled = np.zeros(whole.data.shape, values.dtype)
        filled.reshape(-1)[own] = values
        return filled

    errors = None if found.uncertainty is None else placed(found.uncertainty)
    return replace(whole, data=placed(found.data), uncertainty=errors)
