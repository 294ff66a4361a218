"""What a dataset remembers of its Universal Files, as the plain values of `metadata["uff"]`.

That is a list with an entry per data set. Most hold their `text`, a character per byte. A filtered
function or its coherence holds its `header`, and the `key` of the response that gives its values.
The set 1858 before a function belongs to its entry, as its `qualifiers`.
"""

import re
from dataclasses import replace
from typing import Any

from ....data import Dataset
from ...interpretation.curves import Curve
from .header import title_of
from .history import QUALIFIERS_SET
from .sets import HEADER_LINES, UffSet
from .units import UNITS_SET

UffEntry = dict[str, Any]
BYTES = "latin-1"  # gives each byte a character, so any code page passes through unchanged


def plain_entry(data_set: UffSet) -> UffEntry:
    return {"number": data_set.number, "text": data_set.text.decode(BYTES)}


def function_entry(function: UffSet, role: str, axis_scale: float) -> UffEntry:
    opening = re.match(rb".*?-1[ \t]*(\r*\n|\r)\s*?([ \t]*58[^\r\n]*)", function.text, re.DOTALL)
    assert opening is not None and len(function.header) == HEADER_LINES
    return {
        "number": function.number,
        "role": role,
        "header": [line.decode(BYTES) for line in (opening[2], *function.header)],
        "newline": opening[1].decode(),
        "title": title_of(function.header),
        "axis_scale": axis_scale,
    }


def key_of(dataset: Dataset, pair: tuple[int, int]) -> str:
    """Name a response by label, unit and kind. If one changes, its old header no longer fits."""
    output, input = dataset.outputs[pair[0]], dataset.inputs[pair[1]]
    kind = f"{output.quantity}/{input.quantity} over {dataset.axis_unit}"
    return f"{dataset.label(*pair)} [{dataset.unit(*pair)}] {kind}"


def with_uff_sets(dataset: Dataset, curves: list[Curve], entries: list[UffEntry]) -> Dataset:
    """Keep the `entries` in the metadata, but drop functions that gave none of the `curves`.

    `curves` has the curve behind each of the dataset's pairs.
    """
    if not entries:
        return dataset
    placed = zip(curves, dataset.pairs, strict=False)
    keys = {id(curve.uff_set): key_of(dataset, pair) for curve, pair in placed}
    kept, seen = list(dataset.metadata.get("uff", [])), set()
    for entry in entries:
        if "text" not in entry:
            owners = [keys[id(each)] for each in entry.get("of", [entry]) if id(each) in keys]
            own = {name: value for name, value in entry.items() if name not in ("of", "units")}
            if owners:
                kept.append(own | {"key": owners[0]})
        elif (texts := (entry["text"], entry.get("qualifiers"))) not in seen or (
            entry["number"] in (UNITS_SET, QUALIFIERS_SET)  # these count by their place
        ):
            kept.append(entry)
            seen.add(texts)  # nodes must not come twice
    return replace(dataset, metadata=dataset.metadata | {"uff": kept}) if kept else dataset
