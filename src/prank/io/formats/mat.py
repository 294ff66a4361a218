"""Read MATLAB v5 and v7.3 files, and write v5."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...data import Dataset
from ...errors import InputError
from ...guards import damage
from ..interpretation.choice import too_large
from ..interpretation.stated import FileArrays
from ..options import Options
from .hdf5 import as_matlab_shows, elements, load_hdf5
from .npz import stored_arrays

V5_LIMIT = 2**31
OBJECTS = ("MatlabOpaque", "MatlabFunction")


def load_mat(path: Path, options: Options) -> FileArrays:
    """Load the arrays, named like `struct.field`, `cell{2}` or `structs{1,2}.field`."""
    from scipy.io.matlab import loadmat, matfile_version, whosmat

    with damage("MAT file"), path.open("rb") as file:
        if matfile_version(file)[0] == 2:
            return load_hdf5(path, options)
        dense = {name: shape for name, shape, kind in whosmat(file) if kind != "sparse"}
        skipped = too_large({name: 8 * math.prod(shape) for name, shape in dense.items()}, options)
        content = loadmat(file, variable_names=[name for name in dense if name not in skipped])
        names = (name for name in dense if name in content)
        arrays = dict(each for name in names for each in _flattened(content[name], name))
        return {**arrays, **skipped}


def _flattened(value: Any, name: str) -> Iterator[tuple[str, np.ndarray]]:
    if not isinstance(value, np.ndarray) or type(value).__name__ in OBJECTS:
        return
    if value.dtype.names:
        for place, struct in elements(np.asarray(value), name):
            for field in value.dtype.names:
                yield from _flattened(struct[field], f"{place}.{field}")
    elif not value.dtype.hasobject:
        yield name, as_matlab_shows(value)
    elif value.size and all(hasattr(c, "dtype") and c.dtype.kind == "U" for c in value.flat):
        yield name, np.array(["".join(cell) for cell in value.flat])
    else:
        for place, cell in elements(value, name):
            yield from _flattened(cell, place)


def write_mat(path: Path, dataset: Dataset) -> None:
    from scipy.io import savemat

    if dataset.data.nbytes >= V5_LIMIT:
        raise InputError("A MAT v5 variable holds 2 GiB at most. Write .npz instead.")
    sides = {"outputs": dataset.outputs, "inputs": dataset.inputs}
    cells = {
        f"{side[:-1]}_{field}s": np.array([getattr(each, field) for each in channels], object)
        for side, channels in sides.items()
        for field in ("label", "unit")
    }
    with path.open("wb") as file:
        savemat(file, {**stored_arrays(dataset), **cells})
