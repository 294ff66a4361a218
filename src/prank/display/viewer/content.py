"""What the page holds, as plain values. Arrays are (responses, lines), in base64."""

import math
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from ...data import (
    AXIS_TITLES,
    TINY,
    Dataset,
    Message,
    Pair,
    as_lines,
    band_lines,
    consistency,
    power,
)
from ...denoising import Suspect
from ...modal import FoundModes, describe_unexplained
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
    modes: FoundModes | None,
    modes_first: bool,
) -> dict[str, Any]:
    named = outcomes(dataset, results)
    messages = _messages(dataset, named, verdict, modes)
    remark = _unexplained(modes) if modes else []
    links = [part for each in (*messages, remark) for part in each if isinstance(part, Link)]
    orders = {name: _worst_first(dataset, each) for name, each in named.items()}
    worst_first = list(dict.fromkeys(chain(*zip(*orders.values(), strict=True), dataset.pairs)))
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
            "worstFirst": [rows[pair] for pair in orders[name] if pair in rows],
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
        of_modes = modes_content(modes, pairs) | {
            "remark": packed_message(remark, rows, []),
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
    dataset: Dataset, named: Mapping[str, Outcome], verdict: Verdict, modes: FoundModes | None
) -> list[list[str | Link]]:
    """Return the verdict and then the warnings, with their links."""
    early = [text for key in ("warnings", "guesses") for text in dataset.metadata.get(key, [])]
    later = [
        Message(f"{name}: ", text).about(name)
        for name, outcome in named.items()
        for text in outcome.warnings
        if text not in early  # a stored result repeats those from reading
    ]
    texts = dict.fromkeys([*early, *later, *(modes.warnings if modes is not None else ())])
    return [linked(text, dataset) for text in (verdict.text, *texts)]


def _unexplained(modes: FoundModes) -> list[str | Link]:
    """Name the unexplained bands. Each leads to the response that fits worst there."""
    dataset, pairs = modes.dataset, []
    for lines in (band_lines(dataset.abscissa, *each) for each in modes.unexplained):
        raw, fit = (
            each[*np.transpose(dataset.pairs), lines] for each in (dataset.data, modes.synthesis)
        )
        pairs.append(
            dataset.pairs[np.argmax(power(raw - fit).sum(axis=1) / (power(raw).sum(axis=1) + TINY))]
        )
    return linked(describe_unexplained(modes.unexplained, dataset.axis_unit, pairs), dataset)


def _worst_first(dataset: Dataset, outcome: Outcome) -> list[Pair]:
    """Order the responses: by the factor on their own suspect peaks, and then by their change."""
    factors: dict[Pair, float] = {}
    for peak in (each for each in outcome.suspects if each.factor):
        for pair in peak.responses:
            sizes = sorted(
                abs(as_lines(k[pair])[peak.line]) + TINY for k in (dataset.data, outcome.data)
            )
            factors[pair] = max(factors.get(pair, 1.0), float(sizes[1] / sizes[0]))

    def rank(pair: Pair) -> tuple[float, float]:
        return -factors.get(pair, 1), consistency(dataset.data[pair], outcome.data[pair])

    return sorted(dataset.pairs, key=rank)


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
