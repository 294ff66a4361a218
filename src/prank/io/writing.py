"""Write a dataset in the format that the file's name asks for."""

from collections.abc import Callable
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
    with naming(path):
        if not isinstance(dataset, Dataset):
            raise InputError(
                "Give a prank.Dataset: dataclasses.replace(dataset, data=result.data)."
            )
        with whole_or_nothing(path) as [scratch]:
            writer(scratch, dataset)


def writer_for(path: Path) -> Callable[[Path, Dataset], None]:
    if path.suffix.lower() not in WRITERS:
        raise InputError(f"{path}: The format is not known. End the name in {', '.join(WRITERS)}.")
    return WRITERS[path.suffix.lower()]
