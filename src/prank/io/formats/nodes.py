"""Read a table of node, x, y and z, and keep it in a dataset as a Universal File's set of nodes."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...data import Dataset, and_more, conversion, node_numbers, system_factors
from ...errors import InputError, option, warn
from ..text import split_lines, text_in
from .table_layout import Table, find_tables
from .uff.units import UNITS_SET
from .uff.writing import text_set

NODE_SETS = (2411, 15)  # the first is written
COLUMNS = ("node", "x", "y", "z")
NODE_HEADING = re.compile(r"\W*(node|point|pt|id|nr|no|num|label|knoten)|#$", re.IGNORECASE)
AXIS_HEADING = re.compile(r"(?<![a-z])[xyz](?![a-z])", re.IGNORECASE)
HIGHEST_NODE = 2**31 - 1  # that other programs read from a Universal File
MOST_NAMED = 12
REMEDY = "Give a CSV or text table with the columns node, x, y and z."


def with_geometry(dataset: Dataset, path: Path) -> Dataset:
    """Put the nodes of the table at `path` in the place of any that the dataset has."""
    nodes, places, unit = read_nodes(path)
    _check_against(dataset, nodes, path)
    unplaced = {k: v for k, v in dataset.metadata.items() if k not in ("pixels", "frame")}
    return with_nodes(replace(dataset, metadata=unplaced), nodes, places, unit)


def with_nodes(dataset: Dataset, nodes: list[int], places: np.ndarray, unit: bool) -> Dataset:
    """The same for `places` (nodes, 3), which are in metres if they have a `unit`."""
    entries = [each for each in dataset.metadata.get("uff", []) if each["number"] not in NODE_SETS]
    # The nodes follow the first unit system, which governs them.
    position = next((k + 1 for k, each in enumerate(entries) if each["number"] == UNITS_SET), 0)
    system = entries[position - 1]["text"].strip().splitlines()[2:-1] if position else []
    factors = system_factors(system)
    if unit and factors is not None:
        places = places * factors[0]
    rows = []
    for node, place in zip(nodes, places, strict=True):
        rows += [f"{node:10d}{0:10d}{0:10d}{1:10d}", "".join(f"{each:25.16E}" for each in place)]
    entry = {"number": NODE_SETS[0], "text": text_set(NODE_SETS[0], rows).decode()}
    entries.insert(position, entry | {"has_unit": unit})
    return replace(dataset, metadata=dataset.metadata | {"uff": entries})


def read_nodes(path: Path) -> tuple[list[int], np.ndarray, bool]:
    """Return the nodes, their places (nodes, 3), and whether a stated unit made those metres."""
    if path.suffix.lower() in (".uff", ".unv"):
        raise InputError("It is a Universal File. Give it among the files to read instead.")
    if path.suffix.lower() in (".xlsx", ".xls", ".mat", ".npz", ".npy"):
        raise InputError(f"It is no text. {REMEDY}")
    table, *others = find_tables(split_lines(text_in(path)))
    if others:
        raise InputError(f"It holds several tables, or a node twice after some text. {REMEDY}")
    columns = _columns(table)
    numbers = table.columns[columns["node"]]
    is_node = numbers == numbers.real.round().clip(1, HIGHEST_NODE)
    if not is_node.all():
        line = table.lines[~is_node][0]
        raise InputError(f"Line {line}: {numbers[~is_node][0]:g} is no node number. {REMEDY}")
    nodes = numbers.real.astype(int).tolist()
    if doubled := [node for node, count in Counter(nodes).items() if count > 1]:
        raise InputError(f"These nodes come twice: {_named(doubled)}. Keep one row for each.")
    axes = [columns.get(name) for name in COLUMNS[1:]]
    places = np.transpose([0 * numbers if k is None else table.columns[k] for k in axes]).real
    factors = [None if k is None else _metres(table, k) for k in axes]
    if empty := table.lines[~np.isfinite(places).all(axis=1)].tolist():
        raise InputError(f"These lines lack a coordinate: {_named(empty)}. Fill them in.")
    stated = next(filter(None, factors), None)  # it also holds for a column with none
    return nodes, places * [each or stated or 1 for each in factors], stated is not None


def _columns(table: Table) -> dict[str, int]:
    """Find the columns by their headings, or else by their order. A flat structure may lack one."""
    for row in reversed(table.preamble):
        letters = map(AXIS_HEADING.search, row)
        axes = [(found[0].lower(), k) for k, found in enumerate(letters) if found]
        others = [k for k in range(len(row)) if k not in dict(axes).values()]
        named = [k for k in others if NODE_HEADING.match(row[k])] or others
        if len(axes) == len(dict(axes)) > 0:
            if len(named) != 1:
                raise InputError(f"Of {', '.join(row)}, no one column has the nodes. {REMEDY}")
            return {"node": named[0], **dict(axes)}
    if len(table.columns) != len(COLUMNS):
        raise InputError(f"It has {len(table.columns)} columns of numbers. {REMEDY}")
    return {name: k for k, name in enumerate(COLUMNS)}


def _metres(table: Table, column: int) -> float | None:
    """Return the metres in a column's unit, which is in its cells or its heading, if it has one."""
    for cell in (f"[{table.units[column]}]", *(row[column] for row in table.preamble[:-3:-1])):
        if bracket := re.search(r"[\[(]\s*(\w[^\])]*)", cell):
            if factor := conversion(bracket[1].lower(), "m"):
                return factor
            raise InputError(f"{bracket[1]!r} is no known unit of length. Use m, mm or in, say.")
        words = re.findall(r"[^\W\d_]+", cell.lower())
        if words and len(words) <= 3 and (factor := conversion(words[-1], "m")):
            return factor
    return None


def _check_against(dataset: Dataset, nodes: list[int], path: Path) -> None:
    """Name the nodes that the table lacks, on the side that mode shapes run over."""
    channels = max(dataset.outputs, dataset.inputs, key=len)
    wanted = [each.node for each in channels]
    if node_numbers(channels) != wanted:
        remedy = f"Label them like 12+Z, or number them in order with {option('ignore_dofs')}."
        raise InputError(f"The responses have no node numbers that tell them apart. {remedy}")
    missing = sorted({*wanted} - {*nodes})
    if len(missing) == len({*wanted}):
        both = f"{_named(nodes)}, but the responses have {_named(missing)}"
        raise InputError(f"It has the nodes {both}. Number both alike.")
    if missing:
        warn(f"{path.name} lacks these nodes, which no shape will show: {_named(missing)}.")


def _named(nodes: list[int]) -> str:
    return ", ".join(map(str, nodes[:MOST_NAMED])) + and_more(len(nodes) - MOST_NAMED)
