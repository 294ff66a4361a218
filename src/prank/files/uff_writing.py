"""Write data sets 58: ASCII in double precision, which every program reads."""

from pathlib import Path

import numpy as np

from ..dataset import LINE_NUMBERS, Channel, Dataset
from ..errors import InputError
from .uff import FRF, FULL_NAME, NO_NODE, TIME, UNITS_SET

DELIMITER = "    -1"
TIME_AXIS, FREQUENCY_AXIS = 17, 18


def write_uff(path: Path, dataset: Dataset) -> None:
    if dataset.metadata.get("abscissa") == LINE_NUMBERS:
        raise InputError("UFF needs a real axis. Read the input with the option step or rate.")
    titles = dataset.metadata.get("titles", ())
    if len(titles) != len(dataset.pairs):
        titles = dataset.labels
    with path.open("w", encoding="utf-8", newline="\n") as file:
        if units := dataset.metadata.get("uff_units"):
            print(DELIMITER, f"{UNITS_SET:6d}", *units, DELIMITER, sep="\n", file=file)
        for number, (pair, title) in enumerate(zip(dataset.pairs, titles, strict=True), 1):
            header = _header(dataset, pair, title, number)
            print(
                DELIMITER,
                "    58",
                *header,
                _values(dataset.data[pair]),
                DELIMITER,
                sep="\n",
                file=file,
            )


def _header(dataset: Dataset, pair: tuple[int, int], title: str, number: int) -> list[str]:
    lines = (title.split("\n") + [""] * 5)[:5]
    dofs = ""
    for line, channels, index in ((3, dataset.outputs, pair[0]), (4, dataset.inputs, pair[1])):
        channel, name = channels[index], channels[index].name
        node = channel.node
        # Programs tell channels apart by node, and the name field holds ten plain characters.
        if node == 0 and len(channels) > 1 and not channel.direction:
            node, lines[line] = index + 1, NO_NODE + name
        elif len(name) > 10 or not (name.isascii() and name.isprintable()):
            lines[line] = FULL_NAME + name
        short = _text(name.encode("ascii", "replace").decode(), 10)
        dofs += f" {short:10}{node:10d}{channel.direction:4d}"
    kind, storage, axis = (FRF, 6, FREQUENCY_AXIS) if dataset.is_frf else (TIME, 4, TIME_AXIS)
    grid = "".join(
        f"{value:13.{6 - (value < 0)}E}" for value in (dataset.abscissa[0], dataset.step, 0)
    )
    return [
        *(_text(line, 80) for line in lines),
        f"{kind:5d}{number:10d}{0:5d}{0:10d}{dofs}",
        f"{storage:10d}{len(dataset.abscissa):10d}{1:10d}{grid}",
        _axis(Channel(unit="Hz" if dataset.is_frf else "s", quantity=axis)),
        _axis(dataset.outputs[pair[0]]),
        _axis(dataset.inputs[pair[1]]),
        _axis(Channel()),
    ]


def _axis(channel: Channel) -> str:
    return f"{channel.quantity:10d}{0:5d}{0:5d}{0:5d} {'NONE':20} {_text(channel.unit, 20):20}"


def _text(text: str, width: int) -> str:
    """On one line, and never like the delimiter."""
    line = " ".join(text.split())[:width]
    return "NONE" if line in ("", "-1") else line


def _values(values: np.ndarray) -> str:
    numbers = np.ascontiguousarray(values, complex if np.iscomplexobj(values) else float).view(
        float
    )
    rows, rest = divmod(len(numbers), 4)
    layout = ("%20.11E" * 4 + "\n") * rows + "%20.11E" * rest
    return (layout % tuple(numbers.tolist())).rstrip("\n")
