"""A module per format, and the tables that choose one by a file's name. No signal processing."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path

import numpy as np

from ...data import LINE_NUMBERS, Dataset
from ...errors import InputError
from ...guards import check_size, naming, whole_or_nothing
from ..interpretation.axes import resolve_axis, step_of
from ..interpretation.curves import Curve, curves_of
from ..interpretation.interpret import to_curves
from ..interpretation.stated import Axis, Block, FileArrays, Unread
from ..interpretation.variables import find_traces
from ..options import Options
from ..text import decode
from .excel import read_excel
from .hdf5 import load_hdf5
from .lvm import read_lvm
from .mat import load_mat, write_mat
from .npz import load_npy, load_npz, stored_dataset, write_npz
from .programs import sdynpy_traces, siglab_traces, testlab_arrays
from .recorders import load_tdms, read_wav
from .tables import read_table, write_table
from .uff.layout import UffEntry
from .uff.reading import read_uff
from .uff.writing import write_uff

# By the end of the name. Any other file is read as UFF or LVM if it begins like one, or as a table.
READERS: dict[str, Callable[[Path, Options], list[Block]]] = {
    ".lvm": read_lvm,
    ".wav": read_wav,
    **dict.fromkeys((".xlsx", ".xlsm"), read_excel),
}
ARRAY_FILES: dict[str, Callable[[Path, Options], FileArrays]] = {
    ".npz": load_npz,
    ".npy": lambda path, _: {**load_npy(path)},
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
# Any data set at the very start, or a usual one after a remark.
UFF_START = re.compile(
    r"\A\s*-1\s*[\r\n]\s*\d+[bB]?\s|[\r\n] {4}-1\s*[\r\n] +(58[bB]?|151|164|1858|2411)\s"
)


@dataclass(frozen=True)
class FileCurves:
    """The curves that were read from one file."""

    curves: list[Curve]
    uff_sets: list[UffEntry] = field(default_factory=list)  # to be written back
    stored: Dataset | None = None  # if the file is in our own format


def read_file(path: Path, options: Options) -> FileCurves:
    """Read one file with the reader that suits its name or its first bytes."""
    check_size(path.stat().st_size, "The file")
    suffix = path.suffix.lower()
    if not path.is_file():
        raise InputError("It is not a file. Name the files in it, for example with a * pattern.")
    if suffix in VIDEO_SUFFIXES:
        raise InputError("A recording holds no responses yet. Add it as a video in the config.")
    sets: list[UffEntry] = []
    if suffix in ARRAY_FILES:
        contents = ARRAY_FILES[suffix](path, options)
        arrays = {name: each for name, each in contents.items() if not isinstance(each, Unread)}
        if "format_version" in arrays:
            stored = _with_given_axis(stored_dataset(arrays), options)
            return FileCurves(curves_of(stored, path), stored=stored)
        known = [] if options.variable else siglab_traces(arrays) or sdynpy_traces(arrays)
        blocks = known or find_traces(contents | testlab_arrays(arrays), path, options)
    elif suffix in READERS:
        blocks = READERS[suffix](path, options)
    else:
        blocks, sets = _read_text(path, options)
    return FileCurves(to_curves(blocks, path, options), sets)


def _read_text(path: Path, options: Options) -> tuple[list[Block], list[UffEntry]]:
    with path.open("rb") as file:
        start = decode(file.read(2048))
    if path.suffix.lower() in UFF_SUFFIXES or UFF_START.search(start):
        return read_uff(path)
    if "\0" in start:
        known = ", ".join([*ARRAY_FILES, *READERS])
        raise InputError(f"Its format is not known. Export UFF, CSV or one of {known}.")
    return (read_lvm if start.startswith("LabVIEW Measurement") else read_table)(path, options), []


def _with_given_axis(stored: Dataset, options: Options) -> Dataset:
    """Give the axis of the options to a file in our own format."""
    is_numbered = stored.axis_unit == LINE_NUMBERS
    if not (options.step or options.rate or (options.start is not None and not is_numbered)):
        return stored
    axis = Axis(unit=stored.axis_unit, values=stored.abscissa)
    _, abscissa, kind = resolve_axis(np.ones_like(stored.data[0, 0]), axis, options)
    metadata = {key: value for key, value in stored.metadata.items() if key != "abscissa"} | kind
    if guesses := metadata.pop("guesses", None):
        metadata["guesses"] = [each for each in guesses if "the option step" not in each.lower()]
    if "window_decay" in metadata and stored.step:  # it was worked out from the old step
        metadata["window_decay"] *= float(step_of(abscissa) / stored.step)
    return replace(stored, abscissa=abscissa, metadata=metadata)
