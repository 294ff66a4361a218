"""Read a model's matrix from a Matrix Market, NPZ or MAT file, and keep it sparse."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy import io, sparse

from ..errors import InputError
from ..guards import check_size, damage

MODEL_FILES = ("mass", "stiffness", "damping", "dofs")
USUAL_NAMES = {"mass": ("m",), "stiffness": ("k",), "damping": ("c", "d")}
ASYMMETRY = 1e-6  # of the largest entry; more than a matrix gets from being printed


def read_matrix(path: Path, role: str, variable: str = "") -> sparse.csc_array:
    """Read the `variable`, or else the only matrix, or the one that is named like its `role`."""
    suffix = ".mtx" if path.name.lower().endswith(".mtx.gz") else path.suffix.lower()
    if suffix not in READERS:
        raise InputError(f"Its format is not known. Give one of {', '.join(READERS)}.")
    check_size(path.stat().st_size, "The file")
    kind, read = READERS[suffix]
    with damage(kind):
        found = {name: each for name, each in read(path).items() if _is_matrix(each)}
    names = [name for name in found if name.casefold() in (role, *USUAL_NAMES[role])]
    if variable and "" not in found:
        names = [variable] if variable in found else []
    elif len(found) == 1:
        names = list(found)
    if len(names) != 1:
        raise InputError(
            f"It has no clear {role} matrix among its matrices ({', '.join(found) or 'none'}). "
            f"Name one after a colon, as in {path.name}:{USUAL_NAMES[role][0].upper()}."
        )
    with damage(kind):
        if hasattr(matrix := found[names[0]], "check_format"):
            matrix.check_format(full_check=True)  # wrong indices would crash the solver
        return as_matrix(matrix, role)


def as_matrix(values: Any, role: str) -> sparse.csc_array:
    """Return dense or sparse `values` as a square, real and finite matrix."""
    if isinstance(values, list) and len(set(map(len, values))) > 1:
        raise InputError(f"The {role} matrix must have {len(values)} rows of as many numbers.")
    rows, columns = np.shape(values)
    if rows != columns:
        raise InputError(f"The {role} matrix is {rows} × {columns}. It must be square.")
    check_size(8 * rows, f"A matrix of {rows} rows")
    matrix = sparse.csc_array(values)
    if np.iscomplex(matrix.data).any() or not np.isfinite(matrix.data).all():
        raise InputError(f"The {role} matrix has complex or non-finite entries. Give real ones.")
    return matrix.real.astype(float)


def check_symmetric(matrix: sparse.csc_array, role: str) -> None:
    if abs(matrix - matrix.T).max() > ASYMMETRY * abs(matrix).max():
        raise InputError(
            f"The {role} matrix is not symmetric. If it is one triangle, store the whole, or "
            "write `symmetric` in the first line of a Matrix Market file."
        )


def _is_matrix(value: Any) -> bool:
    is_array = isinstance(value, np.ndarray) or sparse.issparse(value)
    return is_array and value.ndim == 2 and value.dtype.kind in "iufc"


def _read_market(path: Path) -> dict[str, Any]:
    check_size(16 * io.mminfo(path)[2], "The matrix")
    return {"": io.mmread(path)}


def _read_npz(path: Path) -> dict[str, Any]:
    with np.load(path, allow_pickle=False) as arrays:
        if {"format", "shape", "data"} <= set(arrays):
            return {"": sparse.load_npz(path)}
        try:
            return dict(arrays)
        except ValueError as error:
            if "pickle" not in str(error):
                raise
            raise InputError(
                "It holds Python objects, which are never loaded. Save each sparse matrix with "
                "scipy.sparse.save_npz."
            ) from None


def _read_mat(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        if io.matlab.matfile_version(file)[0] < 2:
            return dict(io.loadmat(file))
    import h5py  # version 7.3 is HDF5, and stores a dense matrix transposed

    found = {}
    with h5py.File(path) as file:
        for name in file:
            if not isinstance(file.get(name, getlink=True), h5py.HardLink):
                continue
            if "MATLAB_sparse" in (node := file[name]).attrs:
                parts = tuple(node[each][...] for each in ("data", "ir", "jc"))
                shape = int(node.attrs["MATLAB_sparse"]), len(parts[2]) - 1
                found[name] = sparse.csc_array(parts, shape)
            elif isinstance(node, h5py.Dataset):
                found[name] = node[...].T
    return found


READERS: dict[str, tuple[str, Callable[[Path], dict[str, Any]]]] = {
    ".mtx": ("Matrix Market file", _read_market),
    ".npz": ("NPZ file", _read_npz),
    ".mat": ("MAT file", _read_mat),
}


def split_variable(name: str) -> tuple[str, str]:
    """Split "model.mat:K" into the file and its variable, which may be empty."""
    found = re.fullmatch(r"(.*\.\w+):(\w+)", name)
    return (found[1], found[2]) if found else (name, "")


def files_of_model(system: dict) -> dict[str, str]:
    """Return the file of each key of a `system` that names one."""
    named = (key for key in MODEL_FILES if isinstance(system.get(key), str))
    return {key: split_variable(system[key])[0] for key in named}
