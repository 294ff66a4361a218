"""What the page holds, as plain values. Arrays are (responses, lines), in base64."""

import base64
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...data import AXIS_TITLES, Dataset, Pair, as_lines, consistency
from ...denoising import Suspect
from ...modal import Modes
from ...noise import survey_sample
from ...verdict import AnyResult, Outcome, outcomes
from ..plots import BAND_WIDTH, SERIES, VALUES

MOST_BYTES = 24e6  # of arrays; a browser opens such a page in a few seconds
MOST_RESPONSES = 2000
COLUMNS = 500  # of the overview
OFFSET_LINES = 1.5  # a Hann window spreads a sensor's offset from 0 Hz to the next line


def content(
    dataset: Dataset,
    results: Sequence[AnyResult],
    verdict: str,
    modes: Modes | None = None,
    best: str | None = None,
) -> dict[str, Any]:
    named = outcomes(dataset, results)
    worst_first = _worst_first(dataset, named)
    pairs = _chosen(dataset.pairs, worst_first)
    rows, index = {pair: k for k, pair in enumerate(pairs)}, tuple(np.transpose(pairs))

    def taken(values: np.ndarray | None) -> np.ndarray | None:
        known = values is not None and dataset.is_frf  # a time signal's belong to its samples
        return np.broadcast_to(np.asarray(values), dataset.data.shape)[index] if known else None

    curves = [as_lines(each[index]) for each in (dataset.data, *(o.data for o in named.values()))]
    errors, coherence = [taken(o.uncertainty) for o in named.values()], taken(dataset.coherence)
    real_arrays = sum(each is not None for each in (*errors, coherence))
    lines, bins = thinned(curves, 8 * (len(curves) + bool(modes)) + 4 * real_arrays)

    def packed(values: np.ndarray | None) -> str | None:
        if values is None:
            return None
        shown = values if lines is None else np.take_along_axis(values, lines, axis=1)
        return _encoded(shown, "<c8" if np.iscomplexobj(shown) else "<f4")

    series = [{"name": "Raw", "colour": SERIES["noisy"][1], "values": packed(curves[0])}]
    filtered = [
        {
            "name": SERIES[each.method][0] + name.removeprefix(each.method),
            "colour": SERIES[each.method][1],
            "run": [o.method for o in named.values()][: list(named).index(name)].count(each.method),
            "values": packed(values),
            "uncertainty": packed(error),
            "isAdvised": name == best,
            "suspects": [_suspect(suspect, rows) for suspect in each.suspects],
        }
        for (name, each), values, error in zip(named.items(), curves[1:], errors, strict=True)
    ]
    if modes:
        name, colour = SERIES["modal"]
        fit = packed(modes.synthesis[index])
        filtered.append({"name": name, "colour": colour, "values": fit, "isFit": True})
    marks = zip(modes.frequency.tolist(), modes.doubtful.tolist(), strict=True) if modes else ()
    raw = dataset.data.reshape(-1, len(dataset.abscissa))
    at_rest = dataset.hertz < OFFSET_LINES * np.ptp(dataset.hertz[:2])
    early = dataset.metadata.get("warnings", [])  # from reading; stored results repeat them
    later = [f"{name}: {t}" for name, o in named.items() for t in o.warnings if t not in early]
    return {
        "verdict": verdict,
        "warnings": [*early, *later],
        "note": _note(dataset, len(pairs), lines),
        "axis": dataset.hertz.tolist(),
        "axisTitle": dataset.axis_title if dataset.is_frf else AXIS_TITLES["Hz"],
        "lines": None if lines is None else _encoded(lines, "<u4"),
        "ignored": np.flatnonzero(survey_sample(raw).unexcited | at_rest).tolist(),
        "columns": min(COLUMNS, bins),
        "labels": [dataset.label(*pair) or f"response {rows[pair] + 1}" for pair in pairs],
        "units": [dataset.unit(*pair) or "unit not given" for pair in pairs],
        "worstFirst": [rows[pair] for pair in worst_first if pair in rows],
        "series": [*series, *filtered],
        "modes": [{"frequency": place, "doubtful": doubtful} for place, doubtful in marks],
        "coherence": packed(coherence),
        "coherenceColour": VALUES,
        "bandWidth": BAND_WIDTH,
    }


def thinned(curves: Sequence[np.ndarray], per_line: int) -> tuple[np.ndarray | None, int]:
    """Return the lines to keep (responses, kept), or None for all, and the number of bins.

    Each bin keeps the highest and the lowest line of every curve.
    """
    count, lines = curves[0].shape
    if count * lines * per_line <= MOST_BYTES:
        return None, lines
    most = max(int(MOST_BYTES / (count * (per_line + 4) * 2 * len(curves))), 1)
    width = math.ceil(lines / most)
    starts, kept = np.arange(0, lines, width), []
    for each in curves:
        padded = np.pad(np.abs(each), [(0, 0), (0, -lines % width)], "edge")
        bins = padded.reshape(count, len(starts), width)
        kept += [starts + bins.argmax(axis=2), starts + bins.argmin(axis=2)]
    return np.sort(np.hstack(kept), axis=1), len(starts)


def _worst_first(dataset: Dataset, named: Mapping[str, Outcome]) -> list[Pair]:
    """Order the responses: those with a changed peak by its factor, the rest by their change."""
    peaks = [each for outcome in named.values() for each in outcome.suspects if each.factor]
    peaks.sort(key=lambda each: -(each.factor or 0))

    def likeness(pair: Pair) -> float:
        scores = (consistency(dataset.data[pair], each.data[pair]) for each in named.values())
        return min(scores, default=1)

    rest = sorted(dataset.pairs, key=likeness)
    return list(dict.fromkeys([*(pair for each in peaks for pair in each.responses), *rest]))


def _chosen(pairs: Sequence[Pair], worst_first: Sequence[Pair]) -> list[Pair]:
    if len(pairs) <= MOST_RESPONSES:
        return list(pairs)
    half = MOST_RESPONSES // 2
    kept = {*worst_first[:half], *pairs[:: math.ceil(len(pairs) / half)]}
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


def _encoded(values: np.ndarray, dtype: str) -> str:
    return base64.b64encode(values.astype(dtype).tobytes()).decode()
