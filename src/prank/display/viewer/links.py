"""Find in a dataset the places that a message names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...data import LINE_NUMBERS, NUMBERED, Dataset, Message, Pair, Place


@dataclass(frozen=True)
class Link:
    """`words` that lead to a first and a last line, in a response and a result if they name one."""

    words: str
    lines: tuple[int, int]
    pair: Pair | None
    result: str


def linked(text: str, dataset: Dataset) -> list[str | Link]:
    """Split a text into words and links. A place that the dataset does not hold stays words."""
    return [each if isinstance(each, str) else _link(each, dataset) for each in Message(text).parts]


def packed_message(
    parts: Sequence[str | Link], rows: Mapping[Pair, int], results: Sequence[str]
) -> list[Any]:
    """Give each link its response's row in the page, and its result's series. Raw data is 0."""
    series = {name: number for number, name in enumerate(results, 1)}
    return [
        each
        if isinstance(each, str)
        else {
            "words": each.words,
            "lines": each.lines,
            "row": rows[each.pair] if each.pair else None,
            "series": series.get(each.result, 0),
        }
        for each in parts
    ]


def _link(place: Place, dataset: Dataset) -> str | Link:
    lines, pair = _lines(place, dataset), _pair(place, dataset)
    if lines is None or (place.pair and pair is None):
        return place.words
    return Link(place.words, lines, pair, place.result)


def _lines(place: Place, dataset: Dataset) -> tuple[int, int] | None:
    """Go by frequency where both know it, since a stored result may have been cut to a band."""
    hertz = dataset.hertz
    if place.lines and (place.hertz is None or dataset.axis_unit == LINE_NUMBERS):
        return place.lines if place.lines[1] < len(hertz) else None
    if place.hertz is None or place.hertz[1] < hertz[0] or place.hertz[0] > hertz[-1]:
        return None
    first, last = (int(np.abs(hertz - each).argmin()) for each in place.hertz)
    return first, last


def _pair(place: Place, dataset: Dataset) -> Pair | None:
    """Go by label where both have one, since a stored result may have another order."""
    if place.pair is None:
        return None
    pair, is_array = (place.pair[0], place.pair[1]), dataset.metadata.get(NUMBERED)
    if pair in dataset.pairs and (place.label in ("", dataset.label(*pair)) or is_array):
        return pair
    return dict(zip(dataset.labels, dataset.pairs, strict=True)).get(place.label)
