"""NumPy files, and our own format: an archive of plain arrays, described in docs/api.md."""

import json
import math
import zipfile
from dataclasses import asdict
from pathlib import Path
from typing import IO, Any

import numpy as np

from ...data import COMPANIONS, Channel, Dataset
from ...errors import InputError
from ...guards import NPY_DAMAGE, check_size, damage
from ..interpretation.choice import too_large
from ..interpretation.stated import UNNAMED, Contents
from ..options import Options

FORMAT_VERSION = 2


def stored_arrays(dataset: Dataset) -> dict[str, Any]:
    companions = {n: each for n in COMPANIONS if (each := getattr(dataset, n)) is not None}
    description = {
        "outputs": [asdict(channel) for channel in dataset.outputs],
        "inputs": [asdict(channel) for channel in dataset.inputs],
        "metadata": dataset.metadata,
        **(
            {"shapes": {name: each.shape for name, each in companions.items()}}
            if companions
            else {}
        ),
    }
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


def load_npz(path: Path, options: Options) -> Contents:
    """The arrays in an archive. Those that hold Python objects are left unread."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = {
                m.filename[:-4]: m for m in archive.infolist() if m.filename.endswith(".npy")
            }
            sizes = {name: each.file_size for name, each in members.items()}
            # Our own format needs all of its arrays.
            arrays: Contents = {
                **too_large(sizes, Options() if "format_version" in sizes else options)
            }
            for name in [each for each in members if each not in arrays]:
                with archive.open(members[name]) as file:
                    if (array := load_array(file, sizes[name])) is not None:
                        arrays[name] = array
            return arrays
    except InputError:
        raise
    except (*NPY_DAMAGE, RuntimeError) as error:
        raise InputError(
            f"The archive is damaged or truncated ({error}). Save it again."
        ) from error


def load_array(file: IO[bytes], size: int) -> np.ndarray | None:
    """Check the header of a .npy stream before trusting it. None stands for a pickle."""
    old = np.lib.format.read_magic(file) == (1, 0)
    read_header = (
        np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
    )
    shape, _, dtype = read_header(file)
    if dtype.hasobject:
        return None
    needed = math.prod(shape) * dtype.itemsize
    check_size(needed, f"An array of shape {shape}")
    if needed > size - file.tell():
        raise InputError(f"An array of shape {shape} is truncated. Copy or save the file again.")
    file.seek(0)
    return np.lib.format.read_array(file, allow_pickle=False)


def stored_dataset(arrays: dict[str, np.ndarray]) -> Dataset:
    if arrays["format_version"].ravel().tolist() not in ([1], [2]):
        raise InputError(
            f"It has format version {arrays['format_version']}, and this release reads up to "
            f"{FORMAT_VERSION}. Upgrade prank-frf."
        )
    try:
        description = json.loads(arrays["description"].item())
        outputs, inputs = (
            tuple(Channel(**each) for each in description[side]) for side in ("outputs", "inputs")
        )
        # Reshaped, since reading a MAT file drops the axes of length one.
        pairs = tuple(
            (output, input) for output, input in arrays["pairs"].reshape(-1, 2).astype(int).tolist()
        )
        data, abscissa = (
            arrays["data"].reshape(len(outputs), len(inputs), -1),
            arrays["abscissa"].ravel(),
        )
        parts = data, abscissa, outputs, inputs, pairs, description["metadata"]
        companions: dict[str, Any] = {
            name: arrays[name].reshape(description["shapes"][name])
            for name in COMPANIONS
            if name in arrays
        }
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"The archive is incomplete ({error!r}). Write it again.") from error
    return Dataset(*parts, **companions)
