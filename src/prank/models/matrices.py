"""Read a model's matrix from a text, NPZ or MAT file, and keep it sparse."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import io, sparse

from ..errors import InputError
from ..guards import check_size, damage
from .text_matrix import Stored, check_dofs, matrix_in_text, mirrored

MODEL_FILES = ("mass", "stiffness", "damping", "dofs")
USUAL_NAMES = {"mass": ("m",), "stiffness": ("k",), "damping": ("c", "d")}
ASYMMETRY = 1e-5  # of √(KᵢᵢKⱼⱼ); more than a matrix gets from being printed


def read_matrix(path: Path, role: str, variable: str = "") -> Stored:
    """Read a file by its content, whatever its suffix. One triangle stands for both."""
    check_size(path.stat().st_size, "The file")
    with path.open("rb") as file:
        start = file.read(6)
    if (
        start.startswith((b"PK", b"MATLAB")) or path.suffix.lower() == ".mat"
    ):  # version 4 has no mark
        stored = Stored(_named_matrix(path, role, variable, is_npz=start.startswith(b"PK")))
    else:
        with damage("matrix in text"):
            stored = matrix_in_text(path)
    matrix = as_matrix(stored.matrix, role)
    is_triangle = not (
        sparse.triu(matrix, 1).count_nonzero() and sparse.tril(matrix, -1).count_nonzero()
    )
    return replace(stored, matrix=mirrored(matrix) if is_triangle else matrix)


def check_symmetric(matrix: sparse.csc_array, role: str) -> None:
    """Judge each entry by its own row and column, since a support may be 10³⁶ times as stiff."""
    gaps, roots = abs(matrix - matrix.T).tocoo(), np.sqrt(np.abs(matrix.diagonal()))
    if (is_off := gaps.data > ASYMMETRY * roots[gaps.row] * roots[gaps.col]).any():
        place = f"row {gaps.row[is_off][0] + 1} and column {gaps.col[is_off][0] + 1}"
        raise InputError(f"The {role} matrix is not symmetric in {place}. Export it again.")


def _named_matrix(path: Path, role: str, variable: str, is_npz: bool) -> sparse.csc_array:
    """Read the `variable`, or else the only matrix, or the one that is named like its `role`."""
    kind, read = ("NPZ file", _read_npz) if is_npz else ("MAT file", _read_mat)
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
    check_dofs(rows)
    matrix = sparse.csc_array(values)
    if np.iscomplex(matrix.data).any() or not np.isfinite(matrix.data).all():
        raise InputError(f"The {role} matrix has complex or non-finite entries. Give real ones.")
    return matrix.real.astype(float)


def _is_matrix(value: Any) -> bool:
    is_array = isinstance(value, np.ndarray) or sparse.issparse(value)
    return is_array and value.ndim == 2 and value.dtype.kind in "iufc"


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
                # A matrix of zeros has no `data` and no `ir`.
                parts = tuple(np.array(node.get(each, ())) for each in ("data", "ir", "jc"))
                shape = int(node.attrs["MATLAB_sparse"]), len(parts[2]) - 1
                found[name] = sparse.csc_array(parts, shape)
            elif isinstance(node, h5py.Dataset):
                found[name] = node[...].T
    return found


def split_variable(name: str) -> tuple[str, str]:
    """Split "model.mat:K" into the file and its variable, which may be empty."""
    found = re.fullmatch(r"(.*\.\w+):(\w+)", name)
    return (found[1], found[2]) if found else (name, "")


def files_of_model(system: dict) -> dict[str, str]:
    """Return the file of each key of a `system` that names one."""
    named = (key for key in MODEL_FILES if isinstance(system.get(key), str))
    return {key: split_variable(system[key])[0] for key in named}
