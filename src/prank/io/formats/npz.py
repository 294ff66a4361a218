"""NumPy files, and our own format: an archive of plain arrays, described in docs/api.md."""

import json
import math
import zipfile
from dataclasses import asdict
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from ...data import COMPANIONS, Channel, Dataset, Message
from ...errors import InputError
from ...guards import NPY_DAMAGE, check_size, damage
from ..interpretation.choice import too_large
from ..interpretation.stated import UNNAMED, FileArrays
from ..options import Options


def stored_arrays(dataset: Dataset) -> dict[str, Any]:
    """Return the named arrays that hold a dataset in our own format, for NPZ or MAT."""
    companions = {n: each for n in COMPANIONS if (each := getattr(dataset, n)) is not None}
    description: dict[str, Any] = {
        "outputs": [asdict(channel) for channel in dataset.outputs],
        "inputs": [asdict(channel) for channel in dataset.inputs],
        "metadata": dataset.metadata,
    }
    linked = [each for each in dataset.metadata.get("warnings", ()) if isinstance(each, Message)]
    if linked:
        description["messages"] = [each.stored() for each in linked]
    if companions:
        description["shapes"] = {name: each.shape for name, each in companions.items()}
    return {
        "format_version": 2 if companions else 1,  # the lowest that holds it, for older releases
        **companions,
        "data": dataset.data,
        "abscissa": dataset.abscissa,
        "pairs": np.array(dataset.pairs),
        "description": json.dumps(description, default=_plain),
    }


def write_npz(path: Path, dataset: Dataset) -> None:
    with path.open("wb") as file:
        np.savez(file, **stored_arrays(dataset))


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise InputError(f"The metadata holds {value!r}. Use text, numbers, lists and dictionaries.")


def load_npy(path: Path) -> dict[str, np.ndarray]:
    with damage("NPY file", NPY_DAMAGE), path.open("rb") as file:
        array = load_array(file, path.stat().st_size)
    return {} if array is None else {UNNAMED: array}


def load_npz(path: Path, options: Options) -> FileArrays:
    """Load the arrays of an archive. Arrays of Python objects are left unread."""
    with damage("NPZ archive", (*NPY_DAMAGE, RuntimeError)), zipfile.ZipFile(path) as archive:
        files = (each for each in archive.infolist() if each.filename.endswith(".npy"))
        members = {each.filename.removesuffix(".npy"): each for each in files}
        sizes = {name: each.file_size for name, each in members.items()}
        is_ours = "format_version" in sizes  # then all of its arrays are needed
        arrays: FileArrays = {**too_large(sizes, Options() if is_ours else options)}
        for name in [each for each in members if each not in arrays]:
            with archive.open(members[name]) as file:
                if (array := load_array(file, sizes[name])) is not None:
                    arrays[name] = array
        return arrays


def load_array(file: IO[bytes], size: int) -> np.ndarray | None:
    """Load a .npy stream of `size` bytes after checking its header. Return None for a pickle."""
    is_old = npy.read_magic(file) == (1, 0)
    read_header = npy.read_array_header_1_0 if is_old else npy.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.hasobject:
        return None
    needed = math.prod(shape) * dtype.itemsize
    check_size(needed, f"An array of shape {shape}")
    if needed > size - file.tell():
        raise InputError(f"An array of shape {shape} is truncated. Copy or save the file again.")
    file.seek(0)
    return npy.read_array(file, allow_pickle=False)


def stored_dataset(arrays: dict[str, np.ndarray]) -> Dataset:
    """Rebuild a dataset from the arrays of `stored_arrays`."""
    if (version := arrays["format_version"]).ravel().tolist() not in ([1], [2]):
        raise InputError(f"It has format version {version}, not 1 or 2. Upgrade prank-frf.")
    try:
        description = json.loads(arrays["description"].item())
        outputs = tuple(Channel(**each) for each in description["outputs"])
        inputs = tuple(Channel(**each) for each in description["inputs"])
        # Reshaped, since reading a MAT file drops the axes of length one.
        pairs = tuple(map(tuple, arrays["pairs"].reshape(-1, 2).astype(int).tolist()))
        data = arrays["data"].reshape(len(outputs), len(inputs), -1)
        abscissa, metadata = arrays["abscissa"].ravel(), description["metadata"]
        if messages := description.get("messages"):
            linked = {each: each for each in map(Message.from_stored, messages)}
            metadata["warnings"] = [linked.get(each, each) for each in metadata["warnings"]]
        stored = (name for name in COMPANIONS if name in arrays)
        companions: dict = {k: arrays[k].reshape(description["shapes"][k]) for k in stored}
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"The archive is incomplete ({error!r}). Write it again.") from error
    return Dataset(data, abscissa, outputs, inputs, pairs, metadata, **companions)
