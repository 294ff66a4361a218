"""Read the arrays and attributes of an HDF5 file, which a MAT v7.3 file is too."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...guards import check_size, damage
from ..interpretation.choice import too_large
from ..interpretation.stated import FileArrays, Unread
from ..options import Options

ELSEWHERE = "lies in another file, which is not opened. Give that file, or copy the values in"
UNWRITTEN = "is truncated: parts of it were never written. Cut it to what was recorded"
PICKLED_NAMES = "is a pandas table, whose names are pickled. Save it as CSV, or with format='fixed'"


def load_hdf5(path: Path, options: Options) -> FileArrays:
    """Load arrays as `group.array`, attributes as `group.array.unit`. No other file is opened."""
    import h5py

    with path.open("rb") as stream:
        by_matlab = stream.read(6) == b"MATLAB"  # which stores each array transposed
    with damage("HDF5 file"), h5py.File(path) as file:
        found = dict(_walk(file, "", set()))
        datasets = {k: v for k, v in found.items() if isinstance(v, h5py.Dataset)}
        sizes = {k: math.prod(v.shape) * v.dtype.itemsize for k, v in datasets.items()}
        skipped = too_large(sizes, options)
        arrays = {
            name: _values(node, by_matlab) if _is_written(node) else Unread(UNWRITTEN)
            for name, node in datasets.items()
            if name not in skipped
        }
        return {k: v for k, v in found.items() if k not in datasets} | arrays | skipped


def _is_written(node: Any) -> bool:
    """Tell whether all chunks were written. HDF5 gives zeros for those a logger never reached."""
    if node.chunks is None:
        return node.size == 0 or node.id.get_storage_size() > 0
    chunks = math.prod(-(-size // step) for size, step in zip(node.shape, node.chunks, strict=True))
    return node.id.get_num_chunks() >= chunks


def _walk(node: Any, name: str, seen: set[Any]) -> Iterator[tuple[str, Any]]:
    """Yield by name each dataset below a `node`, each attribute's array, and what is `Unread`."""
    import h5py

    is_group, is_array = isinstance(node, h5py.Group), isinstance(node, h5py.Dataset)
    if {"MATLAB_sparse", "MATLAB_empty", "MATLAB_object_decode"} & set(node.attrs):
        return
    if _plain(np.asarray(node.attrs.get("pandas_type"))) == "frame_table":
        yield name, Unread(PICKLED_NAMES)
    elif is_array and (node.is_virtual or node.external):
        yield name, Unread(ELSEWHERE)
    elif (is_group or (is_array and node.shape is not None)) and node.id not in seen:
        for key in (each for each in node.attrs if not each.startswith(("MATLAB_", "H5PATH"))):
            yield f"{name}.{key}".lstrip("."), _plain(np.asarray(node.attrs[key]))
        if is_array and not h5py.check_ref_dtype(node.dtype):
            yield name, node
            return
        seen.add(node.id)  # links and references can form a ring
        if is_group:
            for key in (each for each in node if each[0] != "#"):
                link, place = node.get(key, getlink=True), f"{name}.{key}".lstrip(".")
                if isinstance(link, h5py.HardLink):
                    yield from _walk(node[key], place, seen)
                elif isinstance(link, h5py.SoftLink):
                    yield place, Unread(f"is only a link. Name {link.path} in its place")
                else:
                    yield place, Unread(ELSEWHERE)
        else:
            check_size(1000 * node.size, "A cell array")
            # The fields of a struct array are stored as cells that lack a class.
            struct, dot, last = name.rpartition(".")
            field = dot + last if dot and "MATLAB_class" not in node.attrs else ""
            for place, reference in elements(node[...].T, struct if field else name):
                yield from _walk(node.file[reference], place + field, seen)


def _values(node: Any, by_matlab: bool) -> np.ndarray:
    values = _plain(node[...])
    if not by_matlab and "MATLAB_class" not in node.attrs:
        return values
    if node.attrs.get("MATLAB_class") == b"char":
        rows = np.atleast_2d(values.T).astype("<u2")
        values = np.array([row.tobytes().decode("utf-16-le", "replace") for row in rows])
    return as_matlab_shows(values.T)


def _plain(stored: np.ndarray) -> np.ndarray:
    names = stored.dtype.names or ()
    if [each.lower() for each in names] in (["real", "imag"], ["re", "im"]):
        return stored[names[0]] + 1j * stored[names[1]]
    if stored.dtype.kind in "SO" and all(isinstance(each, str | bytes) for each in stored.flat):
        texts = [t.decode(errors="replace") if isinstance(t, bytes) else t for t in stored.flat]
        return np.array(texts, str).reshape(stored.shape)
    return stored


def as_matlab_shows(array: np.ndarray) -> np.ndarray:
    """Drop the axes that MATLAB adds. FRFs of one output and several inputs keep all three."""
    return array if array.ndim == 3 and np.iscomplexobj(array) else array.squeeze()


def elements(array: np.ndarray, name: str) -> Iterator[tuple[str, Any]]:
    """Yield each cell or struct with its name, like H{2,3}. Axes of length 1 get no index."""
    array = array.squeeze()
    for index in np.ndindex(array.shape):
        yield name + (f"{{{','.join(str(k + 1) for k in index)}}}" if index else ""), array[index]
