"""From files to one dataset: read each, choose among the curves, estimate FRFs, arrange them."""

from collections.abc import Sequence
from dataclasses import replace
from glob import glob
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ..data import Dataset, in_band
from ..errors import InputError, gathering_guesses
from ..guards import naming
from .formats import Contents, read_file
from .formats.nodes import with_geometry
from .formats.uff.layout import with_uff_sets
from .formats.uff.units import in_one_system
from .interpretation.choice import natural_key
from .interpretation.curves import Curve, assemble, choose, curves_of, cut_to_band
from .interpretation.given_unit import with_given_unit
from .interpretation.interpret import to_curves
from .interpretation.labels import is_force
from .interpretation.stated import Block
from .options import Options
from .records import to_frfs
from .records.pulses import looks_like_impact

Paths = str | PathLike | Sequence[str | PathLike]


def read(path: Paths, **options: Any) -> Dataset:
    """Read FRFs or time records from one file, or from several that share a grid.

    A name may be a pattern such as "hit*.csv". What had to be guessed is listed in
    `metadata["guesses"]`. docs/your-data.md lists the formats. Time records with a force become
    H1 FRFs, averaged over hits or segments. Where a file is ambiguous, the error names the option
    that settles it.

    Parameters
    ----------
    match : str or list of str
        Keep the responses whose title, or else whose label, holds such a text as "H1" or "2+Z".
    ignore_dofs : bool
        Number the responses in order instead of trusting their DoF labels.
    variable : str or list of str
        The arrays or Excel sheets to use, by name or by a pattern such as "H_*".
    axis : 0 or -1
        Whether an array has its lines first or last.
    step, start : float
        The abscissa of an array, table or record, in Hz or seconds.
    rate : float
        In place of `step`: the sampling rate. FRFs then end at the Nyquist frequency.
    band : (float, float)
        Keep only these Hz, or seconds of time signals. What lies outside may be NaN.
    unit : str
        The unit that the values are in, such as "g/N", or "g" or "N" for one side alone. Of time
        records, the responses get "g" and the force "N". No value is converted.
    geometry : str or path
        A table of node, x, y and z, on which mode shapes are drawn. It replaces the file's nodes.
    columns : "real-imag", "magnitude-phase", "phase-magnitude", "db-phase" or "time"
        What the columns beside the axis hold in a table.
    phase : "deg" or "rad"
    force : str, int or a list of them
        The force channels by name, pattern or number (from 1), or as "file:name" where each sensor
        has a file. "none" keeps the time signals.
    excitation : "impact", "periodic", "burst", "sweep" or "random"
    segment : int
        The samples per average. For a hammer, one such segment is cut at each hit in a record.
    taper : str
        The window: "none", or one of SciPy's such as "hann". For a hammer, "force:0.1" keeps the
        force for that share of the record, "exponential:0.01" ends at that value, and a comma
        joins the two.
    drop_hits : int, str or a list of them
        Hits to leave out, by number (from 1) or file name; "bad" for all that are warned of. Those
        that spoil the average are left out anyway, unless "none" is given.

    Raises
    ------
    InputError
        With the file, the cause and the remedy.

    Examples
    --------
    >>> prank.read("test.uff", band=(100, 200)).data.shape
    (6, 5, 101)
    """
    with gathering_guesses() as guesses:
        given = Options(**options)
        dataset = _read(as_paths(path), given)
    if given.geometry is not None:
        with naming(table := Path(given.geometry)):
            dataset = with_geometry(dataset, table)
    guesses = list(dict.fromkeys([*dataset.metadata.get("guesses", []), *guesses]))
    if guesses:
        dataset.metadata["guesses"] = guesses
    return dataset


def _read(paths: list[Path], options: Options) -> Dataset:
    files, curves = [], []
    for path in paths:
        with naming(path):
            files.append(read_file(path, options))
    for file in files:
        with naming(file.path):
            curves += to_curves(_on_axis(file, files), file.path, options)
            curves += curves_of(file.stored, file.path) if file.stored else []
    with naming(paths[0] if len(paths) == 1 else f"{paths[0]} and {len(paths) - 1} more"):
        return _as_dataset(files, curves, options)


def _on_axis(file: Contents, files: list[Contents]) -> list[Block]:
    """Give the blocks of a file the axis of any of the `files` that holds nothing else."""
    blocks = file.blocks
    for path, axis in ((each.path, each.axis) for each in files if each.axis):
        lines = {len(each[0].values) if each[0].axis.values is None else 0 for each in blocks}
        if file.stored or lines - {getattr(axis.values, "size", None)}:
            raise InputError(f"It has its own axis, or not as many lines as that in {path.name}.")
        blocks = [[replace(t, axis=replace(axis, rows=t.axis.rows)) for t in b] for b in blocks]
    return blocks


def _as_dataset(files: list[Contents], curves: list[Curve], options: Options) -> Dataset:
    sets = [entry for each in files for entry in each.uff_sets]
    if not (filled := [each for each in files if each.blocks or each.stored]):
        found = ", ".join(dict.fromkeys(str(entry["number"]) for entry in sets))
        only = f"data sets {found}" if sets else "an axis"
        raise InputError(f"It holds no responses, only {only}. Give the file with the FRFs too.")
    stored = filled[0].stored if len(filled) == 1 else None
    if stored and (stored.is_frf or not options.wants_frfs):
        return with_uff_sets(_part_of(stored, curves, options), [], sets)
    curves = in_one_system(curves)
    units = (curves[0].uff_set or {}).get("units")
    curves, notes = to_frfs(curves, options)
    dataset = assembled(curves, options)
    dataset.metadata.update(notes)
    if units:
        dataset.metadata["uff_units"] = units
    return with_uff_sets(dataset, [] if options.ignore_dofs else curves, sets)


def assembled(curves: list[Curve], options: Options) -> Dataset:
    """Arrange the curves in a dataset, in the band and with the unit that the `options` give."""
    if options.band is not None:
        curves = [cut_to_band(each, *options.band) for each in curves]
    if options.unit:
        forces = [np.isrealobj(each.values) and _is_force(each) for each in curves]
        curves = with_given_unit(curves, options.unit, forces)
    return assemble(curves, options.ignore_dofs)


def _is_force(record: Curve) -> bool:
    return is_force(record.output) or (not record.output.unit and looks_like_impact(record.values))


def _part_of(stored: Dataset, curves: list[Curve], options: Options) -> Dataset:
    """Apply the options to a dataset in our own format, and keep the metadata that still fits."""
    texts = options.listed("match")
    if not (texts or options.ignore_dofs or options.unit):
        return stored if options.band is None else in_band(stored, *options.band)
    dataset = assembled(choose(curves, texts) if texts else curves, options)
    metadata = stored.metadata | dataset.metadata
    if "titles" not in stored.metadata:
        metadata.pop("titles", None)
    if options.ignore_dofs and "uff" in metadata:  # the functions' headers have the old labels
        metadata["uff"] = [each for each in metadata["uff"] if "text" in each]
    return replace(dataset, metadata=metadata)


def expand_pattern(path: Path) -> list[Path]:
    """Return the files that fit a pattern, in natural order. Any other name stands for itself."""
    found = [] if path.exists() else glob(str(path))  # noqa: PTH207
    return sorted(map(Path, found), key=natural_key) or [path]


def as_paths(path: Paths) -> list[Path]:
    """Expand one name or several into files, of which none may come twice."""
    names = [path] if isinstance(path, str | PathLike) else path
    paths = [each for name in names for each in expand_pattern(Path(name))]
    if not paths:
        raise InputError("No file was given. Check the name or the pattern.")
    if len({each.resolve() for each in paths}) < len(paths):
        raise InputError("A file is given twice, so its responses would be duplicates.")
    return paths
