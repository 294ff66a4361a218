"""Bytes to labelled curves and back, a module per format. No signal processing."""

import re
from collections.abc import Callable
from os import PathLike
from pathlib import Path

from ..dataset import Dataset
from ..errors import InputError
from .curves import Curve
from .guards import check_size, naming, whole_or_nothing
from .lvm import read_lvm
from .mat import load_mat, write_mat
from .npz import load_npy, load_npz, stored_dataset, write_npz
from .options import Options
from .tables import read_table, write_table
from .text import decode
from .uff import read_uff
from .uff_writing import write_uff
from .variables import find_curves

ARRAY_FILES = {".npz": load_npz, ".npy": load_npy, ".mat": load_mat}
WRITERS: dict[str, Callable[[Path, Dataset], None]] = {
    ".npz": write_npz,
    ".mat": write_mat,
    **dict.fromkeys((".uff", ".unv"), write_uff),
    **dict.fromkeys((".csv", ".tsv", ".txt"), write_table),
}
VIDEO_SUFFIXES = (".cih", ".cihx", ".mraw", ".cine", ".mp4", ".avi", ".mov")
UFF_SUFFIXES = (".uff", ".unv", ".ufb", ".bunv", ".uf")


def read_file(path: Path, options: Options) -> Dataset | list[Curve]:
    """A dataset that we stored, or the responses in anyone else's file."""
    check_size(path.stat().st_size, "The file")
    suffix = path.suffix.lower()
    if not path.is_file():
        raise InputError("It is not a file. Name the files in it, for example with a * pattern.")
    if suffix in VIDEO_SUFFIXES:
        raise InputError("A recording holds no responses yet. Add it as a video in the config.")
    if suffix in ARRAY_FILES:
        arrays = ARRAY_FILES[suffix](path)
        return (
            stored_dataset(arrays)
            if "format_version" in arrays
            else find_curves(arrays, path, options)
        )
    with path.open("rb") as file:
        start = decode(file.read(2048))
    if suffix in UFF_SUFFIXES or re.match(r"\s*-1\s*[\r\n]\s*\d+[bB]?\s", start):
        return read_uff(path)
    if suffix == ".lvm" or start.startswith("LabVIEW Measurement"):
        return read_lvm(path, options)
    if "\0" in start:
        raise InputError("Its format is not known. Export UFF, MAT, NPY, NPZ, LVM or CSV.")
    return read_table(path, options)


def write(path: str | PathLike, dataset: Dataset) -> None:
    """Write NPZ, MAT, UFF or a table, as the name says. The file appears whole or not at all."""
    path = Path(path)
    writer = writer_for(path)
    with naming(path):
        if not isinstance(dataset, Dataset):
            raise InputError(
                "Give a prank.Dataset: dataclasses.replace(dataset, data=result.data)."
            )
        with whole_or_nothing(path) as scratch:
            writer(scratch, dataset)


def writer_for(path: Path) -> Callable[[Path, Dataset], None]:
    if path.suffix.lower() not in WRITERS:
        raise InputError(f"{path}: The format is not known. End the name in {', '.join(WRITERS)}.")
    return WRITERS[path.suffix.lower()]


def natural_key(path: Path) -> list[str | int]:
    """Sorts point2 before point10."""
    return [int(part) if k % 2 else part for k, part in enumerate(re.split(r"(\d+)", str(path)))]
