"""Read and write datasets."""

from os import PathLike
from pathlib import Path

from ..dataset import Dataset
from ..errors import InputError
from .curves import assemble, choose
from .guards import check_size, naming, whole_or_nothing
from .npz import load_arrays, stored_dataset, write_npz
from .uff import read_uff


def read(path: str | PathLike, *, match: str | None = None, ignore_dofs: bool = False) -> Dataset:
    """Read one of our `.npz` files or a Universal File."""
    path = Path(path)
    with naming(path):
        check_size(path.stat().st_size, "The file")
        if path.suffix.lower() != ".npz":
            return assemble(choose(read_uff(path), match), ignore_dofs)
        arrays = load_arrays(path)
        if "format_version" not in arrays:
            raise InputError("It has no format version. Save it with prank.write.")
        return stored_dataset(arrays)


def write(path: str | PathLike, dataset: Dataset) -> None:
    """Write a dataset as `.npz`. The file appears whole or not at all."""
    path = Path(path)
    with naming(path):
        if path.suffix.lower() != ".npz":
            raise InputError("The format is unknown. End the name with .npz.")
        with whole_or_nothing(path) as scratch:
            write_npz(scratch, dataset)
