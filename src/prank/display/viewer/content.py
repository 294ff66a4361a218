"""What the page holds, as plain values. Arrays are (responses, lines), in base64."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...data import AXIS_TITLES, Dataset, Message, Pair, as_lines, consistency
from ...denoising import Suspect
from ...modal import Modes, describe_unexplained
from ...noise import survey_sample
from ...verdict import AnyResult, Outcome, Verdict, outcomes
from ..plots import BAND_WIDTH, SERIES, VALUES
from .links import Link, linked, packed_message
from .modes import lines_of_modes, modes_content
from .packing import encoded, thinned

MOST_RESPONSES = 2000
COLUMNS = 500  # of the overview
OFFSET_LINES = 1.5  # a Hann window spreads a sensor's offset from 0 Hz to the next line


def content(
    dataset: Dataset,
    results: Sequence[AnyResult],
    verdict: Verdict,
    modes: Modes | None,
    modes_first: bool,
) -> dict[str, Any]:
    named = outcomes(dataset, results)
    messages = _messages(dataset, named, verdict)
    links = [part for each in messages for part in each if isinstance(part, Link)]
    worst_first = _worst_first(dataset, named)
    pairs = _chosen(dataset.pairs, worst_first, [each.pair for each in links if each.pair])
    rows, index = {pair: k for k, pair in enumerate(pairs)}, tuple(np.transpose(pairs))

    def taken(values: np.ndarray | None) -> np.ndarray | None:
        known = values is not None and dataset.is_frf  # a time signal's belong to its samples
        return np.broadcast_to(np.asarray(values), dataset.data.shape)[index] if known else None

    curves = [as_lines(each[index]) for each in (dataset.data, *(o.data for o in named.values()))]
    errors, coherence = [taken(o.uncertainty) for o in named.values()], taken(dataset.coherence)
    real_arrays = sum(each is not None for each in (*errors, coherence))
    wanted = [line for each in links for line in each.lines]
    wanted += lines_of_modes(modes) if modes else []
    lines, bins = thinned(curves, 8 * (len(curves) + bool(modes)) + 4 * real_arrays, wanted)

    def packed(values: np.ndarray | None) -> str | None:
        if values is None:
            return None
        shown = values if lines is None else np.take_along_axis(values, lines, axis=1)
        return encoded(shown, "<c8" if np.iscomplexobj(shown) else "<f4")

    series = [{"name": "Raw", "colour": SERIES["noisy"][1], "values": packed(curves[0])}]
    filtered = [
        {
            "name": SERIES[each.method][0] + name.removeprefix(each.method),
            "colour": SERIES[each.method][1],
            "run": [o.method for o in named.values()][: list(named).index(name)].count(each.method),
            "values": packed(values),
            "uncertainty": packed(error),
            "isAdvised": name == verdict.best,
            "suspects": [_suspect(suspect, rows) for suspect in each.suspects],
        }
        for (name, each), values, error in zip(named.items(), curves[1:], errors, strict=True)
    ]
    of_modes = None
    if modes:
        name, colour = SERIES["modal"]
        fit = packed(modes.synthesis[index])
        filtered.append({"name": name, "colour": colour, "values": fit, "isFit": True})
        bands = linked(describe_unexplained(modes.unexplained, dataset.axis_unit), dataset)
        of_modes = modes_content(modes, pairs) | {
            "remark": packed_message(bands, rows, []),
            "series": [*named].index(modes.source) + 1 if modes.source in named else 0,
            "comeFirst": modes_first,
        }
    raw = dataset.data.reshape(-1, len(dataset.abscissa))
    at_rest = dataset.hertz < OFFSET_LINES * np.ptp(dataset.hertz[:2])
    advice, *warnings = (packed_message(each, rows, list(named)) for each in messages)
    return {
        "verdict": advice,
        "warnings": warnings,
        "note": _note(dataset, len(pairs), lines),
        "axis": dataset.hertz.tolist(),
        "axisTitle": dataset.axis_title if dataset.is_frf else AXIS_TITLES["Hz"],
        "lines": None if lines is None else encoded(lines, "<u4"),
        "ignored": np.flatnonzero(survey_sample(raw).unexcited | at_rest).tolist(),
        "columns": min(COLUMNS, bins),
        "labels": [dataset.label(*pair) or f"response {rows[pair] + 1}" for pair in pairs],
        "units": [dataset.unit(*pair) or "unit not given" for pair in pairs],
        "worstFirst": [rows[pair] for pair in worst_first if pair in rows],
        "series": [*series, *filtered],
        "modes": of_modes,
        "frame": _frame(dataset, pairs),
        "coherence": packed(coherence),
        "coherenceColour": VALUES,
        "bandWidth": BAND_WIDTH,
    }


def _frame(dataset: Dataset, pairs: Sequence[Pair]) -> dict[str, Any] | None:
    """Return a video's picture, with the pixel of each of the `pairs`."""
    if not (frame := dataset.metadata.get("frame")):
        return None
    return frame | {"pixels": [dataset.metadata["pixels"][output] for output, _ in pairs]}


def _messages(
    dataset: Dataset, named: Mapping[str, Outcome], verdict: Verdict
) -> list[list[str | Link]]:
    """Return the verdict and then the warnings, with their links."""
    early = dataset.metadata.get("warnings", [])  # from reading; stored results repeat them
    later = [
        Message(f"{name}: ", text).about(name)
        for name, outcome in named.items()
        for text in outcome.warnings
        if text not in early
    ]
    return [linked(text, dataset) for text in (verdict.text, *early, *later)]


def _worst_first(dataset: Dataset, named: Mapping[str, Outcome]) -> list[Pair]:
    """Order the responses: those with a changed peak by its factor, the rest by their change."""
    peaks = [each for outcome in named.values() for each in outcome.suspects if each.factor]
    peaks.sort(key=lambda each: -(each.factor or 0))

    def likeness(pair: Pair) -> float:
        scores = (consistency(dataset.data[pair], each.data[pair]) for each in named.values())
        return min(scores, default=1)

    rest = sorted(dataset.pairs, key=likeness)
    return list(dict.fromkeys([*(pair for each in peaks for pair in each.responses), *rest]))


def _chosen(pairs: Sequence[Pair], worst_first: Sequence[Pair], named: list[Pair]) -> list[Pair]:
    if len(pairs) <= MOST_RESPONSES:
        return list(pairs)
    half = MOST_RESPONSES // 2
    kept = {*named, *worst_first[:half], *pairs[:: math.ceil(len(pairs) / half)]}
    return [pair for pair in pairs if pair in kept]


def _suspect(suspect: Suspect, rows: Mapping[Pair, int]) -> dict[str, Any]:
    place = {name: getattr(suspect, name) for name in ("kind", "first", "last", "line")}
    return place | {"rows": [rows[pair] for pair in suspect.responses if pair in rows]}


def _note(dataset: Dataset, responses: int, lines: np.ndarray | None) -> str:
    notes = [] if dataset.is_frf else ["These are the spectra of time signals."]
    if responses < len(dataset.pairs):
        notes.append(
            f"Thinned to {responses} of {len(dataset.pairs)} responses: the worst, and an even "
            "sample."
        )
    if lines is not None:
        notes.append(
            f"Thinned to at most {lines.shape[1]} of {len(dataset.hertz)} lines per response, "
            "which keep the peaks and the valleys. A narrower band would show all."
        )
    return " ".join(notes)
