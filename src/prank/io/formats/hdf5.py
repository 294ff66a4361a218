"""Read the arrays and attributes of an HDF5 file, which a MAT v7.3 file is too."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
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
        found = _Hdf5Index()
        found.add(file, "")
        sizes = {k: math.prod(v.shape) * v.dtype.itemsize for k, v in found.datasets.items()}
        skipped = too_large(sizes, options)
        arrays = {
            name: _values(node, by_matlab) if _is_written(node) else Unread(UNWRITTEN)
            for name, node in found.datasets.items()
            if name not in skipped
        }
        return {**found.others, **arrays, **skipped}


def _is_written(node: Any) -> bool:
    """Tell whether all chunks were written. HDF5 gives zeros for those a logger never reached."""
    if node.chunks is None:
        return node.size == 0 or node.id.get_storage_size() > 0
    chunks = math.prod(-(-size // step) for size, step in zip(node.shape, node.chunks, strict=True))
    return node.id.get_num_chunks() >= chunks


@dataclass
class _Hdf5Index:
    datasets: dict[str, Any] = field(default_factory=dict)
    others: FileArrays = field(default_factory=dict)  # the attributes, and what is not read
    seen: set[Any] = field(default_factory=set)

    def add(self, node: Any, name: str) -> None:
        import h5py

        if {"MATLAB_sparse", "MATLAB_empty", "MATLAB_object_decode"} & set(node.attrs):
            return
        if _plain(np.asarray(node.attrs.get("pandas_type"))) == "frame_table":
            self.others[name] = Unread(PICKLED_NAMES)
            return
        is_group = isinstance(node, h5py.Group)
        is_array = isinstance(node, h5py.Dataset)
        if is_array and (node.is_virtual or node.external):
            self.others[name] = Unread(ELSEWHERE)
            return
        if not is_group and (not is_array or node.shape is None):
            return
        if is_group or h5py.check_ref_dtype(node.dtype):
            if node.id in self.seen:  # links and references can form a ring
                return
            self.seen.add(node.id)
        for key in (each for each in node.attrs if not each.startswith(("MATLAB_", "H5PATH"))):
            self.others[f"{name}.{key}".lstrip(".")] = _plain(np.asarray(node.attrs[key]))
        if is_group:
            for key in (each for each in node if each[0] != "#"):
                link, place = node.get(key, getlink=True), f"{name}.{key}".lstrip(".")
                if isinstance(link, h5py.HardLink):
                    self.add(node[key], place)
                elif isinstance(link, h5py.SoftLink):
                    self.others[place] = Unread(f"is only a link. Name {link.path} in its place")
                else:
                    self.others[place] = Unread(ELSEWHERE)
        elif h5py.check_ref_dtype(node.dtype):
            check_size(1000 * node.size, "A cell array")
            # The fields of a struct array are stored as cells that lack a class.
            struct, dot, last = name.rpartition(".")
            of_struct = dot and "MATLAB_class" not in node.attrs
            for place, reference in elements(node[...].T, struct if of_struct else name):
                self.add(node.file[reference], f"{place}.{last}" if of_struct else place)
        else:
            self.datasets[name] = node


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
