"""Read the FRFs or time records of a Universal File, with their coherences and force spectra."""

from collections import Counter, defaultdict
from itertools import pairwise
from pathlib import Path

import numpy as np

from ....errors import InputError, warn
from ...interpretation.axes import hertz_in, si_factor
from ...interpretation.labels import is_force
from ...interpretation.stated import Axis, Block, Trace
from ...text import decode_record
from . import header as records
from .history import QUALIFIERS_SET, decay_in, filter_in
from .layout import UffEntry, function_entry, plain_entry
from .sets import UffSet, split_sets
from .units import UNITS_SET

OTHER_KINDS = {
    1: "time record",
    2: "auto spectrum",
    3: "cross spectrum",
    6: "coherence",
    9: "PSD",
    12: "spectrum",
}
SPECTRA = (records.AUTO_SPECTRUM, records.PSD, records.SPECTRUM)
Functions = dict[int, tuple[int, UffSet]]  # with their function type, by their place in the file


def read_uff(path: Path) -> tuple[list[Block], list[UffEntry]]:
    """Read the FRFs, or the time records if there are none, and an entry for each data set."""
    sets = list(split_sets(path.read_bytes()))
    entries = [plain_entry(each) for each in sets]
    kinds = {k: _kind(each) for k, each in enumerate(sets) if each.header}
    if not kinds:
        return [], entries
    order = (records.FRF, records.TRANSMISSIBILITY, records.TIME)
    if (wanted := next((kind for kind in order if kind in kinds.values()), None)) is None:
        raise InputError(f"It holds no FRFs or time records, only {_listed(kinds)}. Export FRFs.")
    systems = {k: _body(each) for k, each in enumerate(sets) if each.number == UNITS_SET}
    units, traces = next(iter(systems.values()), []), {}
    for k, each in enumerate(sets):
        units = systems.get(k, units)
        if kinds.get(k) == wanted:
            if wanted == records.TIME and np.iscomplexobj(each.values):
                raise InputError("Its time records are complex. Export real ones.")
            if wanted != records.TIME and np.isrealobj(each.values):
                raise InputError("Its FRFs are real, so magnitude-only. Export their phase too.")
            entries[k] = function_entry(each, "data", _axis_scale(each)) | {"units": units}
            traces[k] = _trace(each, entries[k])
    others = {k: (kind, sets[k]) for k, kind in kinds.items() if kind != wanted}
    if wanted != records.TIME:
        _add_coherences(traces, others, entries)
        _add_forces(traces, others, entries)
    if unread := {k: kind for k, (kind, _) in others.items() if "role" not in entries[k]}:
        warn(f"{path.name}: other functions are only kept, for writing UFF ({_listed(unread)}).")
    return [[each] for each in traces.values()], _with_history(traces, entries)


def _with_history(traces: dict[int, Trace], entries: list[UffEntry]) -> list[UffEntry]:
    """Give the traces their window and their filter. Return the entries that stand alone."""
    method = next(filter(None, map(filter_in, reversed(entries))), "")
    attached = set()
    for k, (before, entry) in enumerate(pairwise(entries)):
        if (before["number"], entry["number"]) == (QUALIFIERS_SET, 58):
            entry["qualifiers"] = before["text"]
            attached.add(k)
    for k, trace in traces.items():
        trace.extras["filtered_by"] = method
        if "qualifiers" in entries[k] and np.iscomplexobj(trace.values):
            trace.extras["window_decay"] = decay_in(entries[k]["qualifiers"])
    return [each for k, each in enumerate(entries) if k not in attached and not filter_in(each)]


def _listed(kinds: dict[int, int]) -> str:
    names = Counter(OTHER_KINDS.get(kind, f"type {kind}") for kind in kinds.values())
    return ", ".join(f"{count} × {name}" for name, count in names.items())


def _body(data_set: UffSet) -> list[str]:
    return [line for line in decode_record(data_set.text).splitlines() if line.strip()][2:-1]


def _kind(function: UffSet) -> int:
    kind = records.function_type(function.header)
    if kind == records.GENERAL and np.iscomplexobj(function.values):
        return records.FRF
    over_time = records.axis_of(function.header[7])[0] == records.TIME_AXIS
    return records.TIME if kind == records.GENERAL and over_time else kind


def _axis_scale(function: UffSet) -> float:
    quantity, unit = records.axis_of(function.header[7])
    return si_factor(unit) or (1 / 60 if quantity == records.RPM_AXIS else 1)


def _trace(function: UffSet, entry: UffEntry) -> Trace:
    """Make a trace. Its kind of function tells time from frequency, whatever the axis label."""
    quantity, unit = records.axis_of(function.header[7])
    if "order" in unit.lower() or (quantity == records.ORDER_AXIS and not hertz_in(unit)):
        unit = "order"
    else:
        unit = "Hz" if np.iscomplexobj(function.values) else "s"
    axis = Axis(unit=unit, values=function.abscissa * entry["axis_scale"])
    extras = {"title": entry["title"], "uff_set": entry}
    sides = records.sides_of(function.header)
    return Trace(function.values, axis, role="signal", sides=sides, extras=extras)


def _on_lines_of(trace: Trace, function: UffSet) -> np.ndarray | None:
    """Return the function's values (lines,) on the trace's lines, or None if it lacks some."""
    own = np.asarray(trace.axis.values)
    axis, slack = function.abscissa * _axis_scale(function), 0.2 * np.ptp(own[:2])
    first = int(np.searchsorted(axis, own[0] - slack))
    lines = slice(first, first + len(own))
    fits = axis[lines].shape == own.shape and np.allclose(axis[lines], own, 0, slack)
    return function.values[lines] if fits else None


def _add_coherences(traces: dict[int, Trace], others: Functions, entries: list[UffEntry]) -> None:
    """Give each trace the coherence with its DoFs. Where DoFs repeat, they pair up in order.

    A multiple coherence goes to all traces of its response.
    """
    # Both hold places in the file by the labels of output and input. No input stands for all.
    owned: dict[tuple, list[int]] = defaultdict(list)
    found: dict[tuple, list[int]] = defaultdict(list)
    for k, trace in traces.items():
        output, input = (each.label for each in trace.sides)
        owned[output, input].append(k)
        owned[output, None].append(k)
    for k, (kind, function) in others.items():
        output, input = (each.label for each in records.sides_of(function.header))
        if kind in (records.COHERENCE, records.MULTIPLE_COHERENCE):
            is_of_pair = kind == records.COHERENCE and (output, input) in owned
            found[output, input if is_of_pair else None].append(k)
    for labels, places in found.items():
        owners = owned[labels]
        if len(places) not in (1, len(owners)):
            continue
        shares = [owners] if len(places) == 1 else [[k] for k in owners]
        for place, share in zip(places, shares, strict=True):
            function = others[place][1]
            if share and (values := _on_lines_of(traces[share[0]], function)) is not None:
                entries[place] = function_entry(function, "coherence", _axis_scale(function))
                entries[place]["of"] = [entries[k] for k in share]
                for k in share:
                    traces[k].extras["coherence"] = values.real


def _add_forces(traces: dict[int, Trace], others: Functions, entries: list[UffEntry]) -> None:
    """Give each trace its input's only force spectrum, or the one that refers to its response."""
    found: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    inputs = {each.sides[1].label: each.sides[1] for each in traces.values()}
    for k, (kind, function) in others.items():
        own, reference = records.sides_of(function.header)
        like_input = own.label in inputs and own.unit == f"{inputs[own.label].unit}^2"
        if kind in SPECTRA and (is_force(own) or like_input):
            found[own.label][reference.label].append(k)
    for trace in traces.values():
        output, input = trace.sides
        spectra = found[input.label]
        places = spectra.get(next(iter(spectra)) if len(spectra) == 1 else output.label, [])
        if len(places) == 1 and (values := _on_lines_of(trace, others[places[0]][1])) is not None:
            power = 1 if others[places[0]][0] == records.SPECTRUM else 0.5
            trace.extras["force_spectrum"] = np.abs(values) ** power
            entries[places[0]]["role"] = "force"
