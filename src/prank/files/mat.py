"""Read MATLAB v5 and v7.3 files, and write v5."""

import math
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..dataset import Dataset
from ..errors import InputError
from .guards import check_size
from .npz import stored_arrays

V5_LIMIT = 2**31


def load_mat(path: Path) -> dict[str, np.ndarray]:
    """The arrays in the file. The fields of a struct are named `struct.field`."""
    from scipy.io.matlab import MatReadError, loadmat, matfile_version, whosmat

    try:
        with path.open("rb") as file:
            if matfile_version(file)[0] == 2:
                return _load_hdf5(path)
            check_size(sum(8 * math.prod(shape) for _, shape, _ in whosmat(file)), "Its content")
            return dict(_flattened(loadmat(file, simplify_cells=True), ""))
    except InputError:
        raise
    except (
        MatReadError,
        OSError,
        ValueError,
        TypeError,
        LookupError,
        RuntimeError,
        zlib.error,
    ) as error:
        raise InputError(f"It is truncated, or no MAT file ({error}). Save it again.") from error


def _flattened(variables: dict[str, Any], prefix: str) -> Iterator[tuple[str, np.ndarray]]:
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        elif not name.startswith("__") and isinstance(value, np.ndarray | str | float | int):
            yield prefix + name, np.asarray(value)


def _load_hdf5(path: Path) -> dict[str, np.ndarray]:
    import h5py

    with h5py.File(path) as file:
        names: list[str] = []
        file.visit(names.append)  # follows no link to another file
        arrays = {
            name: node
            for name in names
            if isinstance(node := file[name], h5py.Dataset)
            and not (name.startswith("#") or node.is_virtual or node.external)
            and node.attrs.get("MATLAB_class") != b"char"
            and (node.dtype.kind in "iufc" or node.dtype.names == ("real", "imag"))
        }
        check_size(
            sum(math.prod(node.shape) * node.dtype.itemsize for node in arrays.values()),
            "Its content",
        )
        return {
            name.replace("/", "."): _as_matlab_shows(node[...]) for name, node in arrays.items()
        }


def _as_matlab_shows(stored: np.ndarray) -> np.ndarray:
    return (stored["real"] + 1j * stored["imag"] if stored.dtype.names else stored).T.squeeze()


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
