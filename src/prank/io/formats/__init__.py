"""A module per format, and the tables that choose one by a file's name. No signal processing."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ...data import LINE_NUMBERS, Dataset
from ...errors import InputError
from ...guards import check_size
from ..interpretation.axes import resolve_axis, step_of
from ..interpretation.stated import Axis, Block, FileArrays, OnlyAnAxis, Unread
from ..interpretation.variables import find_traces
from ..options import Options
from .excel import read_excel
from .hdf5 import load_hdf5
from .lvm import read_lvm
from .mat import load_mat, write_mat
from .npz import load_npy, load_npz, stored_dataset, write_npz
from .programs import dewesoft_traces, sdynpy_traces, siglab_traces, testlab_arrays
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
    rb"\A[\s\x80-\xff]*-1\s*[\r\n]\s*\d+[bB]?\s"
    rb"|[\r\n] {4}-1\s*[\r\n] +(58[bB]?|151|164|1858|2411)\s"
)
LVM_START = re.compile(rb"\W*LabVIEW Measurement")


@dataclass(frozen=True)
class Contents:
    """What one file states."""

    path: Path
    blocks: list[Block] = field(default_factory=list)
    uff_sets: list[UffEntry] = field(default_factory=list)  # to be written back
    stored: Dataset | None = None  # if the file is in our own format
    axis: Axis | None = None  # if it holds nothing else


def read_file(path: Path, options: Options) -> Contents:
    """Read one file with the reader that suits its name or its first bytes."""
    check_size(path.stat().st_size, "The file")
    suffix = path.suffix.lower()
    if not path.is_file():
        raise InputError("It is not a file. Name the files in it, for example with a * pattern.")
    if suffix in VIDEO_SUFFIXES:
        raise InputError("A recording holds no responses yet. Add it as a video in the config.")
    try:
        if suffix in READERS:
            return Contents(path, READERS[suffix](path, options))
        if suffix not in ARRAY_FILES:
            return Contents(path, *_read_text(path, options))
        contents = ARRAY_FILES[suffix](path, options)
        arrays = {name: each for name, each in contents.items() if not isinstance(each, Unread)}
        if "format_version" in arrays:
            return Contents(path, stored=_with_given_axis(stored_dataset(arrays), options))
        known = [] if options.variable else siglab_traces(arrays) or sdynpy_traces(arrays)
        known = known or dewesoft_traces(arrays, options)
        blocks = known or find_traces(contents | testlab_arrays(arrays), path, options)
        return Contents(path, blocks)
    except OnlyAnAxis as found:
        return Contents(path, axis=found.axis)
    except MemoryError:
        raise InputError("It does not fit the memory. If it is not damaged, split it.") from None


def _read_text(path: Path, options: Options) -> tuple[list[Block], list[UffEntry]]:
    with path.open("rb") as file:
        start = file.read(2048).replace(b"\0", b"")  # its keywords are ASCII, in any encoding
    if path.suffix.lower() in UFF_SUFFIXES or UFF_START.search(start):
        return read_uff(path)
    return (read_lvm if LVM_START.match(start) else read_table)(path, options), []


def _with_given_axis(stored: Dataset, options: Options) -> Dataset:
    """Give the axis of the options to a file in our own format."""
    is_numbered = stored.axis_unit == LINE_NUMBERS
    if not (options.step or options.rate or (options.start is not None and not is_numbered)):
        return stored
    axis = Axis(unit=stored.axis_unit, values=stored.abscissa)
    _, abscissa, kind = resolve_axis(np.ones_like(stored.data[0, 0]), axis, options)
    metadata = {key: value for key, value in stored.metadata.items() if key != "abscissa"} | kind
    if guesses := metadata.pop("guesses", None):  # those of the axis are settled now
        metadata["guesses"] = [each for each in guesses if not re.search("(option |--)step", each)]
    if "window_decay" in metadata and stored.step:  # it was worked out from the old step
        metadata["window_decay"] *= float(step_of(abscissa) / stored.step)
    return replace(stored, abscissa=abscissa, metadata=metadata)
