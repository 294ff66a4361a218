"""Lay a repeat over a dataset, by its DoF labels and its units."""

from dataclasses import replace

import numpy as np

from ..errors import InputError, warn
from .dataset import LINE_NUMBERS, Channel, Dataset
from .dofs import dof_of
from .units import conversion

SAME_LINE = 0.2  # of a step; axes that were printed with few digits differ by less


def paired(dataset: Dataset, repeat: Dataset) -> Dataset:
    """The `repeat` with the dataset's shape, lines, signs and units.

    Its `pairs` are those that both have measured, and the other responses are zero. If the two
    have no label in common but the same shape, they are paired in order, with a warning.

    Raises
    ------
    InputError
        If the two have no response in common, or differ in their lines, kind or quantity.
    """
    lines = _same_lines(dataset, repeat)
    theirs = {_dofs(repeat, pair): pair for pair in repeat.pairs}
    twins = {pair: theirs[key] for pair in dataset.pairs if (key := _dofs(dataset, pair)) in theirs}
    by_label = bool(twins) and len(theirs) == len(repeat.pairs)
    if not by_label:
        twins = _in_order(dataset, repeat)
    data = np.zeros(dataset.data.shape, np.result_type(repeat.data, np.float32))
    for pair, twin in twins.items():
        sign = _sign(dataset, pair) * _sign(repeat, twin) if by_label else 1
        data[pair] = sign * _factor(dataset, pair, repeat, twin) * repeat.data[twin][lines]
    bare = Dataset(data, dataset.abscissa, dataset.outputs, dataset.inputs, tuple(twins))
    # Titles and a Universal File's records belong to the repeat's own order and units.
    kept = {k: v for k, v in repeat.metadata.items() if k not in ("titles", "uff", "uff_units")}
    return replace(bare, metadata=kept)


def _same_lines(dataset: Dataset, repeat: Dataset) -> slice:
    """Find the dataset's lines among those of the repeat, which may have more."""
    if dataset.is_frf != repeat.is_frf:
        raise InputError("Of the data and its repeat, only one holds FRFs. Read them alike.")
    count = len(dataset.abscissa)
    if LINE_NUMBERS in (dataset.axis_unit, repeat.axis_unit) and count == len(repeat.abscissa):
        return slice(None)
    slack = SAME_LINE * dataset.step
    first = int(np.searchsorted(repeat.abscissa, dataset.abscissa[0] - slack))
    found = repeat.abscissa[first : first + count]
    if len(found) != count or np.abs(found - dataset.abscissa).max() > slack:
        grids = (
            f"{len(each.abscissa)} lines from {each.abscissa[0]:g} to {each.abscissa[-1]:g}"
            for each in (dataset, repeat)
        )
        raise InputError(
            f"The grids differ: the data has {', but the repeat '.join(grids)}. Give a repeat with "
            "the same lines, or cut the data to them with the option band."
        )
    return slice(first, first + count)


def _sides(dataset: Dataset, pair: tuple[int, int]) -> tuple[Channel, Channel]:
    return dataset.outputs[pair[0]], dataset.inputs[pair[1]]


def _sign(dataset: Dataset, pair: tuple[int, int]) -> int:
    return (-1) ** sum(each.direction < 0 for each in _sides(dataset, pair))


def _in_order(dataset: Dataset, repeat: Dataset) -> dict[tuple[int, int], tuple[int, int]]:
    labels = f"the data has {dataset.labels[0]!r} first, and the repeat {repeat.labels[0]!r}"
    located = (all(c.node and c.direction for c in each.outputs) for each in (dataset, repeat))
    if all(located) or repeat.data.shape[:2] != dataset.data.shape[:2]:
        raise InputError(
            f"The data and its repeat have no DoFs in common: {labels}. Give a repeat of the same "
            "points, or read both with the option ignore_dofs to pair them in order."
        )
    if dataset.labels != repeat.labels:
        warn(f"The repeat is paired in order, since no labels agree: {labels}.")
    return {pair: pair for pair in sorted({*dataset.pairs} & {*repeat.pairs})}


def _factor(
    dataset: Dataset, pair: tuple[int, int], repeat: Dataset, twin: tuple[int, int]
) -> float:
    """Return the factor from the repeat's unit to the dataset's. An unstated one is the same."""
    factor = conversion(repeat.unit(*twin), dataset.unit(*pair))
    if factor is not None:
        return factor
    factors = [
        conversion(other.unit, own.unit) if own.unit and other.unit else 1
        for own, other in zip(_sides(dataset, pair), _sides(repeat, twin), strict=True)
    ]
    if factors[0] is None or factors[1] is None:
        raise InputError(
            f"The response {dataset.label(*pair)} is in {dataset.unit(*pair)!r}, but in "
            f"{repeat.unit(*twin)!r} in the repeat. Export both as the same quantity."
        )
    return factors[0] / factors[1]


def _dofs(dataset: Dataset, pair: tuple[int, int]) -> tuple:
    return tuple(map(dof_of, _sides(dataset, pair)))
