"""From files to one dataset: read each, choose among the curves, estimate FRFs, arrange them."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from .dataset import Dataset
from .errors import InputError
from .files import read_file
from .files.curves import Curve, assemble, choose, curves_of
from .files.guards import naming
from .files.options import Options
from .records.hits import to_frfs

Paths = str | PathLike | Sequence[str | PathLike]


def read(path: Paths, **options: Any) -> Dataset:
    """Read FRFs or time records from one file, or from several that share a grid.

    UFF, MAT, NPY, NPZ, LVM and text tables are understood. Time records with a force become H1
    FRFs, averaged over repeated hits. Where a file is ambiguous, the error names the option
    that settles it.

    Parameters
    ----------
    match : str
        Keep the responses whose title holds this text, such as "H1".
    ignore_dofs : bool
        Number the responses in order instead of trusting their DoF labels.
    variable : str
        The array to use in a MAT or NPZ file.
    axis : 0 or -1
        Whether an array has its lines first or last.
    step, start : float
        The abscissa of an array, table or LVM file, in Hz or seconds.
    rate : float
        In place of `step`: the sampling rate. FRFs then end at the Nyquist frequency.
    columns : "real-imag", "magnitude-phase", "db-phase" or "time"
        What the columns after the first hold in a table.
    phase : "deg" or "rad"
    force : str or int
        The force channel by name or number (from 1); "none" keeps the time signals.

    Raises
    ------
    InputError
        With the file, the cause and the remedy.
    """
    settings, paths = Options(**options), _as_paths(path)
    curves: list[Curve] = []
    for each in paths:
        with naming(each):
            content = read_file(each, settings)
        if isinstance(content, Dataset) and len(paths) == 1 and not settings.force:
            return content
        curves += curves_of(content, each) if isinstance(content, Dataset) else content
    with naming(paths[0] if len(paths) == 1 else f"{paths[0]} and {len(paths) - 1} more"):
        return assemble(to_frfs(choose(curves, settings.match), settings), settings.ignore_dofs)


def _as_paths(path: Paths) -> list[Path]:
    paths = [Path(path)] if isinstance(path, str | PathLike) else [Path(each) for each in path]
    if not paths:
        raise InputError("No file was given. Check the name or the pattern.")
    if len({each.resolve() for each in paths}) < len(paths):
        raise InputError("A file is given twice, so its responses would be duplicates.")
    return paths
