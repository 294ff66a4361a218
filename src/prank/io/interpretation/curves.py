"""Arrange single responses, from one file or many, into a dataset."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...data import (
    BAD_REST_LINE,
    COMPANIONS,
    NUMBERED,
    Channel,
    Dataset,
    Halves,
    Pair,
    band_lines,
    check_even,
    parse,
)
from ...denoising import methods_with_uncertainty
from ...errors import InputError, guess, option, warn
from ...guards import check_size
from ..options import presume
from .labels import is_same_unit

ESTIMATOR = re.compile(r"(?<![a-z0-9])H[123v](?![a-z0-9])", re.IGNORECASE)
SAME_DECAY = 1e-4  # windows that differ by less than this share are one, printed with few digits


@dataclass(frozen=True, eq=False)
class Curve:
    """One response as a file has it: complex values are an FRF, and real ones a time record."""

    values: np.ndarray
    abscissa: np.ndarray
    output: Channel
    input: Channel
    source: Path
    title: str = ""
    file_metadata: dict[str, Any] = field(default_factory=dict)  # alike for all curves of a set
    coherence: np.ndarray | None = None
    force_spectrum: np.ndarray | None = None
    uncertainty: np.ndarray | None = None
    halves: Halves | None = None  # of an estimate; its arrays are those of this response alone
    drive: np.ndarray | None = None  # the shaker's force behind an estimate
    uff_set: dict[str, Any] | None = None  # its entry, as in `formats/uff/layout.py`
    window_decay: float = 0  # 1/s, that an exponential window added
    filtered_by: str = ""  # the filter that made the values
    packet: int = 0  # samples, if the record was logged in packets that may each be a hit
    rows: np.ndarray | None = None  # the line of a text file that each value is on
    is_chosen: bool = True  # by the option match; another may still serve as the force
    in_cube: bool = False  # labelled by its place in a 3-D array, which may be (hits, channels)

    @property
    def place(self) -> str:
        return f"{self.output.label or 'the response'} in {self.source.name}"

    def line_of(self, index: int | np.intp) -> str:
        return "" if self.rows is None else f"Line {self.rows[index]}: "


def curves_of(dataset: Dataset, source: Path) -> list[Curve]:
    """Split a dataset into a curve for each measured pair."""
    shared = {key: value for key, value in dataset.metadata.items() if key == "abscissa"}
    decay, method = dataset.metadata.get("window_decay", 0), filter_of(dataset)
    arrays = {name: getattr(dataset, name) for name in COMPANIONS}
    known = {k: np.broadcast_to(v, dataset.data.shape) for k, v in arrays.items() if v is not None}
    curves = []
    for (o, i), title in titles_of(dataset).items():
        own: dict[str, Any] = {name: each[o, i] for name, each in known.items()}
        fields = dataset.data[o, i], dataset.abscissa, dataset.outputs[o], dataset.inputs[i], source
        curves.append(Curve(*fields, title, shared, window_decay=decay, filtered_by=method, **own))
    return curves


def titles_of(dataset: Dataset) -> dict[Pair, str]:
    """Return the title of each measured pair, or its label if the dataset has no titles."""
    given = dataset.metadata.get("titles", ())
    titles = given if len(given) == len(dataset.pairs) else dataset.labels
    return dict(zip(dataset.pairs, titles, strict=True))


def filter_of(dataset: Dataset) -> str:
    """Name the filter that made the values, or return "" if they are as measured."""
    by_its_errors = "" if dataset.uncertainty is None else methods_with_uncertainty()
    return dataset.filtered_by or by_its_errors


def cut_to_band(curve: Curve, low: float, high: float) -> Curve:
    _check_axis(curve)
    lines = band_lines(curve.abscissa, low, high)
    arrays = {name: getattr(curve, name) for name in ("values", "abscissa", "rows", *COMPANIONS)}
    cut = {name: each[lines] for name, each in arrays.items() if each is not None}
    if curve.halves:
        cut["halves"] = replace(curve.halves, data=curve.halves.data[:, lines])
    return replace(curve, **cut)


def choose(curves: list[Curve], texts: list[str]) -> list[Curve]:
    """Keep the curves whose title, or else whose label, holds one of the `texts`.

    With no texts, insist on a choice between estimators.
    """
    if texts:
        chosen = {each for text in texts for each in _matching(curves, text)}
        return [each for each in curves if each in chosen]
    estimators = {name.upper() for each in curves for name in ESTIMATOR.findall(each.title)}
    if {"H1", "H2"} <= estimators and len({_pair(each) for each in curves}) < len(curves):
        remedy = f"Choose one with {option('match')}, such as {option('match', 'H1')}."
        raise InputError(f"There are both H1 and H2 estimates for the same DoFs. {remedy}")
    return curves


def _matching(curves: list[Curve], text: str) -> list[Curve]:
    titles = [each.title or each.output.label for each in curves]
    for names in (titles, [" / ".join(_pair(each)) for each in curves]):
        named = zip(curves, names, strict=True)
        if found := [curve for curve, name in named if text.casefold() in name.casefold()]:
            return found
    shown = ", ".join(repr(each.partition("\n")[0]) for each in titles[:6])
    raise InputError(f"No title holds {text!r}. The titles begin with {shown}.")


def assemble(curves: list[Curve], ignore_dofs: bool = False) -> Dataset:
    """Place each curve by its DoFs, in the order of first appearance."""
    check_grids(curves)
    if ignore_dofs or _lack_dofs(curves):
        curves = _numbered(curves)
    labels = list(map(_pair, curves))
    for (output, input), count in Counter(labels).items():
        if count > 1:
            hint = f" If one is the force, give its number as {option('force')}."
            raise InputError(
                f"The DoF pair {output} / {input} is a duplicate: it occurs {count} times. Pick by "
                f"title with {option('match')}, or set {option('ignore_dofs')} if the labels mean "
                "nothing." + (hint if np.isrealobj(curves[0].values) else "")
            )
    outputs = _channels([curve.output for curve in curves])
    inputs = _channels([curve.input for curve in curves])
    shape = (len(outputs), len(inputs), len(curves[0].values))
    dtype = np.dtype(complex if np.iscomplexobj(curves[0].values) else float)
    check_size(np.prod(shape, dtype=float) * dtype.itemsize, f"A grid of shape {shape}")
    rows, columns = ({label: k for k, label in enumerate(side)} for side in (outputs, inputs))
    pairs = tuple((rows[output], columns[input]) for output, input in labels)
    data = np.zeros(shape, dtype)
    for pair, curve in zip(pairs, curves, strict=True):
        check_finite(curve := _without_bad_rest_line(curve))
        data[pair] = curve.values
    if missing := shape[0] * shape[1] - len(pairs):
        warn(f"{missing} output/input pairs were not measured. They are zero, and never written.")
    metadata = curves[0].file_metadata | _history(curves)
    if any(curve.title for curve in curves):
        metadata["titles"] = [curve.title for curve in curves]
    abscissa = np.linspace(curves[0].abscissa[0], curves[0].abscissa[-1], shape[2])
    sides = (*outputs.values(),), (*inputs.values(),)
    companions: dict = {name: _gathered(curves, name, pairs, shape) for name in COMPANIONS}
    companions.update(halves=_gathered_halves(curves, pairs, data), drive=curves[0].drive)
    return Dataset(data, abscissa, *sides, pairs, metadata, **companions)


def _history(curves: list[Curve]) -> dict[str, Any]:
    """Note the filters that made any of the curves, and the window that all of them share."""
    notes: dict[str, Any] = {}
    if filters := dict.fromkeys(each.filtered_by for each in curves if each.filtered_by):
        notes["filtered_by"] = " and ".join(filters)
    least, most = (pick(each.window_decay for each in curves) for pick in (min, max))
    if most - least > SAME_DECAY * most:
        warn(
            f"The exponential windows differ, from {least:.4g} to {most:.4g} 1/s, so the modes' "
            "damping is not corrected, and is too high. Read those with one window together."
        )
    elif most:
        notes["window_decay"] = most
    return notes


def _gathered_halves(curves: list[Curve], pairs: tuple, whole: np.ndarray) -> Halves | None:
    known = [each.halves for each in curves if each.halves]
    if not known:
        return None
    obstacles = [each.obstacle for each in known if each.obstacle]
    if obstacles or len(known) < len(curves):
        obstacle = obstacles[0] if obstacles else "some responses have only one average"
        return Halves.refused(whole, obstacle)
    data = np.zeros((2, *whole.shape), complex)
    for pair, each in zip(pairs, known, strict=True):
        data[:, *pair] = each.data
    return Halves(whole, data, min(each.counts for each in known))


def _gathered(curves: list[Curve], name: str, pairs: tuple, shape: tuple) -> np.ndarray | None:
    rows = [getattr(curve, name) for curve in curves]
    if all(row is None for row in rows):
        return None
    array = np.full(shape, np.nan)
    for pair, row in zip(pairs, rows, strict=True):
        array[pair] = np.nan if row is None else row
    return array


def check_grids(curves: list[Curve]) -> None:
    """Refuse curves that do not share one even axis, one kind, and one file's metadata."""
    first, grid = curves[0], curves[0].abscissa
    owners = {id(each.abscissa): each for each in curves}.values()  # most share one array
    for each in owners:
        _check_axis(each)
    check_even(grid, first.line_of)
    for each in curves:
        if np.iscomplexobj(each.values) != np.iscomplexobj(first.values):
            raise InputError(f"Of {first.place} and {each.place}, only one is an FRF.")
        if each.file_metadata != first.file_metadata:
            raise InputError(f"{first.place} and {each.place} differ in axis. Export them alike.")
    slack = 0.2 * np.ptp(grid) / len(grid)
    for each in owners:
        if len(each.abscissa) != len(grid) or np.abs(each.abscissa - grid).max() > slack:
            both = ((first.place, grid), (each.place, each.abscissa))
            grids = (f"{name} has {len(x)} lines from {x[0]:g} to {x[-1]:g}" for name, x in both)
            raise InputError(f"The grids differ: {', but '.join(grids)}. Read them separately.")


def _check_axis(curve: Curve) -> None:
    if len(finite := np.isfinite(curve.abscissa)) < 2 or not finite.all():
        fault = "The abscissa has a gap, a NaN, or fewer than two values. Mend the file."
        raise InputError(curve.line_of(finite.argmin()) + fault)


def _pair(curve: Curve) -> tuple[str, str]:
    return curve.output.label, curve.input.label


def _lack_dofs(curves: list[Curve]) -> bool:
    """Tell whether the labels are an exporter's defaults: incomplete, and repeated throughout."""
    if any(each.output.node and each.output.direction for each in curves):
        return False
    counts = Counter(map(_pair, curves))
    per_file = len(curves) // len({each.source for each in curves})
    return min(counts.values()) > 1 and len(counts) in (1, per_file)


def _numbered(curves: list[Curve]) -> list[Curve]:
    endings = [re.fullmatch(r"(.*?)[ _-]*(\d{1,9})", each.source.stem) for each in curves]
    from_names = {int(found[2]): found[1] for found in endings if found and int(found[2])}
    if len(from_names) == len(curves) > 1:
        way, nodes = "each response has the number in its file's name", from_names
    else:
        way, several = "the responses are numbered in order", len({c.source for c in curves}) > 1
        nodes = {k: c.source.stem if several else c.output.name for k, c in enumerate(curves, 1)}
        curves = [replace(c, file_metadata=c.file_metadata | {NUMBERED: True}) for c in curves]
    hint = f" A UFF gets these numbers only with {option('ignore_dofs')}."
    guess(f"The DoF labels were not used: {way}.{hint if curves[0].uff_set else ''}")
    return [
        replace(curve, output=replace(curve.output, name=name, node=node), input=curves[0].input)
        for curve, (node, name) in zip(curves, nodes.items(), strict=True)
    ]


def _channels(channels: list[Channel]) -> dict[str, Channel]:
    """Keep one channel for each label. Of its units, one that is known beats one that is not."""
    found: dict[str, Channel] = {}
    for channel in channels:
        first = found.setdefault(channel.label, channel)
        if is_same_unit(first.unit, channel.unit):
            continue
        doubt = f"The DoF {channel.label} comes in both {first.unit!r} and {channel.unit!r}."
        if parse(first.unit) and parse(channel.unit):
            remedy = f"If only a label is wrong, set {option('unit')}."
            raise InputError(f"{doubt} Pick one by title with {option('match')}. {remedy}")
        if parse(channel.unit) or not first.unit:
            found[channel.label] = channel
        presume(f"{doubt} It is taken in {found[channel.label].unit!r}", "unit", quiet=False)
    return found


def _without_bad_rest_line(curve: Curve) -> Curve:
    # Some programs write infinity as the largest double.
    first = complex(curve.values[0])
    usable = abs(first.real) < 1e308 and abs(first.imag) < 1e308
    if not usable and np.iscomplexobj(curve.values) and curve.abscissa[0] == 0:
        warn(BAD_REST_LINE)
        return replace(curve, values=np.r_[0, curve.values[1:]])
    return curve


def check_finite(curve: Curve) -> None:
    if not (finite := np.isfinite(curve.values)).all():
        at = finite.argmin()
        raise InputError(
            f"{curve.line_of(at)}There is a NaN, infinite or empty value at {curve.abscissa[at]:g} "
            f"for {curve.place}. Mend it, or leave it out of FRFs with {option('band')}."
        )
