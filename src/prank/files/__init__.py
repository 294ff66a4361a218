"""Bytes to labelled curves and back, a module per format. No signal processing."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from ..dataset import Dataset
from ..errors import InputError
from .beside import Arrays
from .curves import Curve, curves_of
from .excel import read_excel
from .guards import check_size, naming, whole_or_nothing
from .hdf5 import load_hdf5
from .lvm import read_lvm
from .mat import load_mat, write_mat
from .npz import load_npy, load_npz, stored_dataset, write_npz
from .options import Options
from .programs import sdynpy_curves, siglab_curves
from .recorders import load_tdms, read_wav
from .tables import read_table, write_table
from .text import decode
from .uff.layout import Entry
from .uff.reading import read_uff
from .uff.writing import write_uff
from .variables import find_curves

# By the end of the name. Any other file is read as UFF or LVM if it begins like one, or as a table.
READERS: dict[str, Callable[[Path, Options], list[Curve]]] = {
    ".lvm": read_lvm,
    ".wav": read_wav,
    **dict.fromkeys((".xlsx", ".xlsm"), read_excel),
}
ARRAY_FILES: dict[str, Callable[[Path], Arrays]] = {
    ".npz": load_npz,
    ".npy": load_npy,
    ".tdms": load_tdms,
    **dict.fromkeys((".mat", ".vna"), load_mat),
    **dict.fromkeys((".h5", ".hdf5", ".hdf"), load_hdf5),
}
WRITERS: dict[str, Callable[[Path, Dataset], None]] = {
    ".npz": write_npz,
    ".mat": write_mat,
    **dict.fromkeys((".uff", ".unv"), write_uff),
    **dict.fromkeys((".csv", ".tsv", ".txt"), write_table),
}
VIDEO_SUFFIXES = (".cih", ".cihx", ".mraw", ".cine", ".mp4", ".avi", ".mov")
UFF_SUFFIXES = (".uff", ".unv", ".ufb", ".bunv", ".uf")


@dataclass(frozen=True)
class Content:
    curves: list[Curve]
    uff_sets: list[Entry] = field(default_factory=list)  # to be written back
    stored: Dataset | None = None  # if the file is in our own format


def read_file(path: Path, options: Options) -> Content:
    check_size(path.stat().st_size, "The file")
    suffix = path.suffix.lower()
    if not path.is_file():
        raise InputError("It is not a file. Name the files in it, for example with a * pattern.")
    if suffix in VIDEO_SUFFIXES:
        raise InputError("A recording holds no responses yet. Add it as a video in the config.")
    if suffix in READERS:
        return Content(READERS[suffix](path, options))
    if suffix in ARRAY_FILES:
        return _from_arrays(ARRAY_FILES[suffix](path), path, options)
    with path.open("rb") as file:
        start = decode(file.read(2048))
    if suffix in UFF_SUFFIXES or re.match(r"\s*-1\s*[\r\n]\s*\d+[bB]?\s", start):
        return Content(*read_uff(path))
    if start.startswith("LabVIEW Measurement"):
        return Content(read_lvm(path, options))
    if "\0" in start:
        known = ", ".join([*ARRAY_FILES, *READERS])
        raise InputError(f"Its format is not known. Export UFF, CSV or one of {known}.")
    return Content(read_table(path, options))


def _from_arrays(arrays: Arrays, path: Path, options: Options) -> Content:
    if "format_version" in arrays:
        stored = stored_dataset(arrays)
        return Content(curves_of(stored, path), stored=stored)
    labelled = (
        [] if options.variable else siglab_curves(arrays, path) or sdynpy_curves(arrays, path)
    )
    return Content(labelled or find_curves(arrays, path, options))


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
