"""The node and the direction of a model's DoFs, where they are given."""

import re
from collections import Counter
from dataclasses import replace
from itertools import dropwhile
from pathlib import Path

from ..data import Channel, is_number, number_of
from ..errors import InputError
from ..io import channel, decode, split_lines

WAYS = ("X", "Y", "Z", "RX", "RY", "RZ")


def read_labels(path: Path) -> list[str]:
    """Read a table with a node and a direction for each row of the matrices, below any headings.

    A row may begin with its own number, as in ANSYS' table of equations.
    """
    rows = [re.findall(r'[^\s,;"]+', line) for line in split_lines(decode(path.read_bytes()))]
    table = dropwhile(lambda row: not row[0][0].isdecimal(), filter(None, rows))
    cells = [list(map(_whole, row)) for row in table]
    if {len(row) for row in cells} == {3} and all(row[0].isdecimal() for row in cells):
        cells.sort(key=lambda row: int(row[0]))
        if [int(row[0]) for row in cells] == list(range(1, len(cells) + 1)):
            cells = [row[1:] for row in cells]
    return list(map(" ".join, cells))


def _whole(cell: str) -> str:
    """Write a whole number plainly. NumPy and MATLAB save 12 as 1.200000e+01."""
    return f"{number_of(cell):.0f}" if is_number(cell) and number_of(cell).is_integer() else cell


def labelled_dofs(labels: list[str] | dict, size: int) -> dict[int, Channel]:
    """Return the channels by DoF number, from a label for each DoF or for some by their number."""
    if isinstance(labels, list) and len(labels) != size:
        raise InputError(f"It labels {len(labels)} DoFs, but the matrices have {size}. Label each.")
    numbered = labels.items() if isinstance(labels, dict) else enumerate(labels, 1)
    found = {int(number): _parsed(str(label), number) for number, label in numbered}
    check_range(list(found), size, "dofs")
    counts = Counter(replace(each, direction=abs(each.direction)).label for each in found.values())
    if twice := [label for label, count in counts.items() if count > 1]:
        raise InputError(f"Two DoFs have the label {twice[0]}. Give each its own.")
    return found


def check_range(numbers: list[int], size: int, key: str) -> None:
    if outside := [each for each in numbers if not 1 <= each <= size]:
        raise InputError(f"`{key}` has the DoF {outside[0]}, but the model's are 1 to {size}.")


def sides(
    outputs: list[int], inputs: list[int], labels: dict[int, Channel]
) -> tuple[tuple[Channel, ...], tuple[Channel, ...]]:
    """Return the outputs and inputs in SI units. With no labels, each is its DoF's number alone."""
    if labels and (lacking := [each for each in (*outputs, *inputs) if each not in labels]):
        raise InputError(f"`dofs` has no label for the DoF {lacking[0]}. Add one.")

    def side(numbers: list[int], along: str, about: str, quantity: int) -> tuple[Channel, ...]:
        found = (labels.get(number, Channel(node=number)) for number in numbers)
        return tuple(
            replace(each, unit=about if each.is_rotation else along, quantity=quantity)
            for each in found
        )

    return side(outputs, "m", "rad", 8), side(inputs, "N", "Nm", 13)


def _parsed(label: str, number: int) -> Channel:
    """Parse "12+Z", or a node and a direction such as "12 Z", "12 UZ", "12 -3" or "12 ROTY"."""
    text = re.sub("ROT", "R", re.sub(r"[UT](?=[XYZ])(?<!ROT)", "", label.upper()))
    if coded := re.fullmatch(r"(\d+) ([-+]?)([1-6])", text):
        text = f"{coded[1]}{coded[2]}{WAYS[int(coded[3]) - 1]}"
    found = channel(text.replace(" ", ""))
    if not (found.node and found.direction) or re.match(r"-|\d+ +\d", text):
        raise InputError(
            f"DoF {number} has the label {label!r}. Give a node and one of {', '.join(WAYS)}, such "
            "as 12+Z."
        )
    return found
