"""Write a Universal File: what came from one as it came, the rest as double-precision ASCII."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ....data import LINE_NUMBERS, ORDERS, Channel, Dataset, Pair, scientific
from ....errors import InputError, option
from ....guards import SIGNATURE
from ...interpretation.axes import step_of
from ...interpretation.curves import filter_of, titles_of
from ...interpretation.labels import FORCE, is_same_unit
from ...text import decode_record
from . import header as records
from .history import HEADER_SET, OUR_WINDOW, QUALIFIERS_SET, filter_in, filter_lines, window_lines
from .layout import BYTES, UffEntry, key_of
from .sets import storage
from .units import UNITS_SET

DELIMITER = "    -1"
LAST_LINE = f"{SIGNATURE}\n".encode()  # readers pass over text outside the sets
AXES = {"s": records.TIME_AXIS, "Hz": records.FREQUENCY_AXIS, ORDERS: records.ORDER_AXIS}
SINGLE, DOUBLE = (13, 5), (20, 11)  # the width of a number, and its decimals


def write_uff(path: Path, dataset: Dataset) -> None:
    if dataset.axis_unit == LINE_NUMBERS:
        raise InputError(f"UFF needs a real axis. Read the input with {option('step or rate')}.")
    # A dataset that an older release stored may name its filter only in the sets that it kept.
    kept = dataset.metadata.get("uff", [])
    method = filter_of(dataset) or next(filter(None, map(filter_in, reversed(kept))), "")
    with path.open("wb") as file:
        file.writelines(_data_sets(dataset, [each for each in kept if not filter_in(each)]))
        if method:  # last, so that no other set moves
            file.write(text_set(HEADER_SET, filter_lines(method)))
        file.write(LAST_LINE)


def text_set(number: int, lines: list[str], encoding: str = "utf-8") -> bytes:
    """Encode `lines` as a data set of type `number`, between its delimiters."""
    return "\n".join([DELIMITER, f"{number:6d}", *lines, DELIMITER, ""]).encode(encoding, "replace")


def kept_set(entry: UffEntry) -> bytes:
    """Return a data set as it was read, byte for byte, with a line ending of its own kind."""
    return _ended(entry.get("qualifiers", "")) + _ended(entry["text"])


def _ended(text: str) -> bytes:
    newline = re.search(r"\r*\n|\r", text)
    return (text + (newline[0] if newline else "\n")).encode(BYTES) if text else b""


def _qualifiers(dataset: Dataset, pair: Pair, number: int, own: str = "") -> bytes:
    """Return the set 1858 for an FRF: its `own` from another program, or that of the window."""
    decay = dataset.metadata.get("window_decay")
    if not (decay and dataset.is_frf) or (own and OUR_WINDOW not in own):
        return _ended(own)
    sides = dataset.outputs[pair[0]], dataset.inputs[pair[1]]
    return text_set(QUALIFIERS_SET, window_lines(decay, number, sides))


def _data_sets(dataset: Dataset, entries: list[UffEntry]) -> Iterator[bytes]:
    """Yield the sets that were read, with the dataset's values, and then those that are new."""
    given, titles = dataset.metadata.get("titles", ()), titles_of(dataset)
    numbers = {pair: number for number, pair in enumerate(dataset.pairs, 1)}
    pairs = {key_of(dataset, pair): pair for pair in dataset.pairs}
    texts = (line.encode(BYTES) for each in entries for line in each.get("header", [])[1:])
    encoding = "utf-8" if all(decode_record(each).encode() == each for each in texts) else "cp1252"
    coherence, force = (
        np.broadcast_to(np.nan if each is None else each, dataset.data.shape)
        for each in (dataset.coherence, dataset.force_spectrum)
    )

    def encoded(lines: list[str]) -> list[str]:
        return [each.encode(encoding, "replace").decode(BYTES) for each in lines]

    def new(kind: int, pair: Pair, values: np.ndarray, title: str, number: int) -> bytes:
        header = encoded(_header(dataset, kind, pair, title, number))
        return _function(header, dataset.abscissa, values, "\n")

    written: set[tuple[str, Pair]] = set()
    for entry in entries:
        if "text" in entry:
            yield kept_set(entry)
        elif (pair := pairs.get(entry["key"])) is not None:
            is_data, header = entry["role"] == "data", list(entry["header"])
            values = dataset.data[pair] / entry.get("scale", 1) if is_data else coherence[pair]
            if is_data and len(given) == len(titles) and titles[pair] != entry["title"]:
                header[1:6] = encoded(_title(titles[pair]))
            old = records.sides_of(tuple(line.encode(BYTES) for line in header[1:]))
            sides = dataset.outputs[pair[0]], dataset.inputs[pair[1]]
            for at, was, now in zip((9, 10), old, sides, strict=True):  # the records of their units
                if is_data and not is_same_unit(was.unit, now.unit):
                    header[at] = encoded([_axis(now)])[0]
            if not np.isnan(values).all():
                written.add((entry["role"], pair))
                own = entry.get("qualifiers", "")
                yield _qualifiers(dataset, pair, numbers[pair], own) if is_data else _ended(own)
                abscissa = dataset.abscissa / entry["axis_scale"]
                yield _function(header, abscissa, values, entry["newline"])

    fresh = {p: k for p, k in numbers.items() if ("data", p) not in written}
    systems = {each["text"] for each in entries if each["number"] == UNITS_SET}
    if fresh and len(systems) != 1 and (units := dataset.metadata.get("uff_units")):
        yield text_set(UNITS_SET, units, encoding)
    kind = records.FRF if dataset.is_frf else records.TIME
    for pair, number in fresh.items():
        yield _qualifiers(dataset, pair, number)
        yield new(kind, pair, dataset.data[pair], titles[pair], number)
    # A coherence that was written back may stand for all inputs of its response.
    covered = {output for role, (output, _) in written if role == "coherence"}
    for pair, number in numbers.items():
        if pair[0] in covered or np.isnan(coherence[pair]).all():
            continue
        # The coherence with several forces together is one curve for all inputs of a response.
        rows = coherence[pair[0]]
        if len(rows) > 1 and (rows == rows[0]).all():
            covered.add(pair[0])
            yield new(records.MULTIPLE_COHERENCE, pair, rows[0], "Multiple coherence", number)
        else:
            yield new(records.COHERENCE, pair, coherence[pair], "Coherence", number)
    if not any(each.get("role") == "force" for each in entries):
        for input in range(len(dataset.inputs)):
            known = [p for p in dataset.pairs if p[1] == input and not np.isnan(force[p]).all()]
            spectra = {pair: force[pair] for pair in known}
            if known and all(np.array_equal(force[p], force[known[0]]) for p in known):
                spectra = {(-1, input): force[known[0]]}
            for pair, spectrum in spectra.items():
                yield new(records.AUTO_SPECTRUM, pair, spectrum**2, "Force spectrum", input + 1)


def _function(header: list[str], abscissa: np.ndarray, values: np.ndarray, newline: str) -> bytes:
    """Encode `values` (lines,) in the data type, spacing and encoding that `header` states."""
    kind, count, even, start, step, height = storage(header[7].encode(BYTES))
    grid = (abscissa[0], step_of(abscissa)) if even else (start, step)
    if count != len(abscissa) or not np.allclose(grid, (start, step), rtol=1e-9, atol=0):
        limits = "".join(f"{value:13.{5 if value < 0 else 6}E}" for value in (*grid, height))
        header = [*header[:7], f"{kind:10d}{len(abscissa):10d}{even:10d}{limits}", *header[8:]]
    double = kind in (4, 6)
    numbers = np.ascontiguousarray(values, complex if kind in (5, 6) else float).view(float)
    columns = numbers.reshape(len(values), -1)
    table = columns if even else np.column_stack([abscissa, columns])
    if (flags := header[0].split())[0].lower() == "58b":
        body = table.astype(f"{'<' if flags[1] == '1' else '>'}f{8 if double else 4}").tobytes()
        sizes = f"{flags[1]:>6}{2:6d}{11:12d}{len(body):12d}{0:6d}{0:6d}{0:12d}{0:12d}"
        header = [f"{58:6d}b{sizes}", *header[1:]]
    else:
        ordinate = [DOUBLE if double else SINGLE] * columns.shape[1]
        record = ordinate if even else [SINGLE, *ordinate]
        text = np.hstack([scientific(k, *form) for k, form in zip(table.T, record, strict=True)])
        size, flat = text.shape[1] * ((4 if double else 6) // len(record)), text.tobytes()
        body = newline.encode().join(
            [*(flat[k : k + size] for k in range(0, len(flat), size)), b""]
        )
    head = newline.join([DELIMITER, *header, ""]).encode(BYTES)
    return head + body + (DELIMITER + newline).encode()


def _header(dataset: Dataset, kind: int, pair: Pair, title: str, number: int) -> list[str]:
    """Build the header records of a new function, but leave its grid to `_function`.

    A force spectrum stands at its input. Its reference is its response, or itself for output -1.
    """
    places = [(dataset.outputs, pair[0]), (dataset.inputs, pair[1])]
    sides = [channels[index] for channels, index in places]
    if kind == records.AUTO_SPECTRUM:
        places = [places[1], places[1] if pair[0] < 0 else places[0]]
        unit = f"{sides[1].unit}^2" if sides[1].unit else ""
        sides = [replace(sides[1], unit=unit, quantity=sides[1].quantity or FORCE), Channel()]
    elif kind == records.MULTIPLE_COHERENCE:  # it has no single reference
        places[1], sides = ((Channel(),), 0), [Channel(), Channel()]
    elif kind == records.COHERENCE:
        sides = [Channel(), Channel()]
    lines, dofs = _title(title), ""
    for line, (channels, index) in zip((3, 4), places, strict=True):
        channel, name = channels[index], channels[index].name
        node = channel.node
        # Programs tell channels apart by node, and the name field holds ten plain characters.
        if node == 0 and len(channels) > 1 and not channel.direction:
            node, lines[line] = index + 1, _text(records.NO_NODE + name, 80)
        elif len(name) > 10 or not (name.isascii() and name.isprintable()):
            lines[line] = _text(records.FULL_NAME + name, 80)
        short = _text(name.encode("ascii", "replace").decode(), 10)
        dofs += f" {short:10}{node:10d}{channel.direction:4d}"
    return [
        "    58",
        *lines,
        f"{kind:5d}{number:10d}{0:5d}{0:10d}{dofs}",
        f"{6 if kind == records.FRF else 4:10d}{1:10d}{1:10d}{f'{0:13.5E}' * 3}",
        _axis(Channel(unit=dataset.axis_unit, quantity=AXES[dataset.axis_unit])),
        *map(_axis, sides),
        _axis(Channel()),
    ]


def _title(title: str) -> list[str]:
    return [_text(line, 80) for line in (title.split("\n") + [""] * 5)[:5]]


def _axis(channel: Channel) -> str:
    return f"{channel.quantity:10d}{0:5d}{0:5d}{0:5d} {'NONE':20} {_text(channel.unit, 20):20}"


def _text(text: str, width: int) -> str:
    """Fit a text on one line of this `width`, such that it never looks like the delimiter."""
    line = " ".join(text.split())[:width]
    return "NONE" if line in ("", "-1") else line
