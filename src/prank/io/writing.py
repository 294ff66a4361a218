"""Write a dataset in the format that the file's name asks for."""

from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path

from ..data import Dataset
from ..errors import InputError
from ..guards import naming, whole_or_nothing
from .formats import WRITERS


def write(path: str | PathLike, dataset: Dataset) -> None:
    """Write NPZ, MAT, UFF or a table, as the name says. The file appears whole or not at all.

    Raises
    ------
    InputError
        If the format is not known, or the file cannot be written.

    Examples
    --------
    >>> prank.write("test.mat", dataset)
    """
    path = Path(path)
    writer = writer_for(path)
    if not isinstance(dataset, Dataset):
        remedy = "Give a prank.Dataset: dataclasses.replace(dataset, data=result.data)."
        raise InputError(f"{path}: {remedy}")
    with naming(path), whole_or_nothing(path) as [scratch]:
        writer(scratch, dataset)


def writer_for(path: Path, writers: Mapping[str, Callable] = WRITERS) -> Callable:
    """Choose among the `writers` by the end of the name."""
    if path.suffix.lower() not in writers:
        raise InputError(f"{path}: The format is not known. End the name in {', '.join(writers)}.")
    return writers[path.suffix.lower()]
