"""A variant may have filtered only a part of the band or of the channels."""

from dataclasses import replace

import numpy as np

from prank import Dataset

from ..outputs.folder import Results
from .filtering import part


def part_for(results: Results, run: str, name: str = "noisy") -> Dataset:
    """Return the part of the dataset of this `name` that the `run` has filtered."""
    settings = {} if run == "noisy" else results[run].metadata.get("settings", {})
    return part(results[name], settings)


def in_the_whole(results: Results, run: str) -> Dataset:
    """Return a run's result in the shape of the whole data, with zeros outside its part."""
    whole, found = results["noisy"], results[run]
    places = np.arange(1.0, whole.data.size + 1).reshape(whole.data.shape)
    own = part(replace(whole, data=places), found.metadata.get("settings", {})).data.astype(int) - 1

    def placed(values: np.ndarray) -> np.ndarray:
        filled = np.zeros(whole.data.shape, values.dtype)
        filled.reshape(-1)[own] = values
        return filled

    errors = None if found.uncertainty is None else placed(found.uncertainty)
    return replace(whole, data=placed(found.data), uncertainty=errors)
