"""Lay one dataset over another, by its DoF labels, its axis and its units."""

from dataclasses import replace

import numpy as np

from ..errors import InputError, option, warn
from .dataset import LINE_NUMBERS, NUMBERED, Dataset, Pair
from .dofs import dofs_of, sign_of
from .si import Side, derivative, in_si
from .units import conversion

SAME_LINE = 0.2  # of a step; axes that were printed with few digits differ by less
OWN_ORDER = ("titles", "uff", "uff_units", NUMBERED)  # metadata that fits only its own responses


def paired(
    dataset: Dataset, other: Dataset, role: str = "repeat", mirrored: bool = False
) -> Dataset:
    """Return the `other` with the dataset's shape, lines, signs, units and form of FRF.

    Its `pairs` are those that both have measured, and the other responses are zero. If the two
    have no label in common but the same shape, they are paired in order, with a warning. Messages
    call the other by its `role`. If both follow the other sign convention, set `mirrored`.

    Raises
    ------
    InputError
        If the two have no response in common, or differ in their lines, kind or quantity.
    """
    lines, (twins, by_label) = _same_lines(dataset, other, role), _twins(dataset, other, role)
    own, theirs = in_si(dataset), in_si(other)
    data = np.zeros(dataset.data.shape, np.result_type(other.data, np.float32))
    uncertainty = None if other.uncertainty is None else np.zeros(data.shape)
    for pair, twin in twins.items():
        units = other.unit(*twin), dataset.unit(*pair)
        above = _ratio(own.outputs, pair[0], theirs.outputs, twin[0])
        below = _ratio(own.inputs, pair[1], theirs.inputs, twin[1])
        factor: np.ndarray | float
        if units[0] != units[1] and all(units) and (whole := conversion(*units)):
            factor = whole  # a file may have the whole unit of an FRF on its output
        elif above and below and above[1] == below[1]:
            factor = above[0] / below[0]
        elif above and below and dataset.axis_unit == "Hz":
            factor = above[0] / below[0] * derivative(dataset, above[1] - below[1])
        else:
            raise InputError(
                f"The response {dataset.label(*pair)} is in {units[1]!r}, but in {units[0]!r} in "
                f"the {role}. Export both as the same quantity."
            )
        sign = sign_of(dataset, pair) * sign_of(other, twin) if by_label else 1
        data[pair] = sign * (np.conj(factor) if mirrored else factor) * other.data[twin][lines]
        if uncertainty is not None and other.uncertainty is not None:
            errors = np.broadcast_to(other.uncertainty, other.data.shape)[twin]
            uncertainty[pair] = np.abs(factor) * errors[lines]
    metadata = {key: value for key, value in other.metadata.items() if key not in OWN_ORDER}
    if "uff_units" in dataset.metadata:
        metadata["uff_units"] = dataset.metadata["uff_units"]
    sides = dataset.outputs, dataset.inputs
    found = Dataset(data, dataset.abscissa, *sides, tuple(twins), metadata, uncertainty=uncertainty)
    return replace(found, drive=other.drive)


def _same_lines(dataset: Dataset, other: Dataset, role: str) -> slice:
    """Find the dataset's lines among those of the `other`, which may have more."""
    if dataset.is_frf != other.is_frf:
        raise InputError(f"Of the data and its {role}, only one holds FRFs. Read them alike.")
    count = len(dataset.abscissa)
    if LINE_NUMBERS in (dataset.axis_unit, other.axis_unit) and count == len(other.abscissa):
        return slice(None)
    slack = SAME_LINE * dataset.step
    first = int(np.searchsorted(other.abscissa, dataset.abscissa[0] - slack))
    found = other.abscissa[first : first + count]
    fits = len(found) == count and np.abs(found - dataset.abscissa).max() <= slack
    if not fits or dataset.axis_unit != other.axis_unit:
        own, theirs = (
            f"{len(each.abscissa)} lines from {each.abscissa[0]:g} to {each.abscissa[-1]:g} "
            f"{each.axis_unit}"
            for each in (dataset, other)
        )
        raise InputError(
            f"The grids differ: the data has {own}, but the {role} {theirs}. Give a {role} with "
            f"the same lines, or cut the data to them with {option('band')}."
        )
    return slice(first, first + count)


def _twins(dataset: Dataset, other: Dataset, role: str) -> tuple[dict[Pair, Pair], bool]:
    """Find the other's pair for each of the dataset's, and tell whether their labels gave it."""
    in_order = {pair: pair for pair in sorted({*dataset.pairs} & {*other.pairs})}
    same_shape = other.data.shape[:2] == dataset.data.shape[:2]
    counted = same_shape and (dataset.metadata.get(NUMBERED) or other.metadata.get(NUMBERED))
    theirs = {dofs_of(other, pair): pair for pair in other.pairs}
    twins = {p: theirs[key] for p in dataset.pairs if (key := dofs_of(dataset, p)) in theirs}
    if twins and len(theirs) == len(other.pairs) and not counted:
        return twins, True
    labels = f"the data has {dataset.labels[0]!r} first, and the {role} {other.labels[0]!r}"
    located = (all(c.node and c.direction for c in each.outputs) for each in (dataset, other))
    if dataset.labels != other.labels and (all(located) or not same_shape):
        raise InputError(
            f"The data and its {role} have no DoFs in common: {labels}. Give a {role} of the same "
            f"points, or read both with {option('ignore_dofs')} to pair them in order."
        )
    if dataset.labels != other.labels:
        warn(f"The {role} is paired in order, since the labels do not pair them: {labels}.")
    return in_order, False


def _ratio(own: Side, k: int, other: Side, j: int) -> tuple[float, int] | None:
    """Return the factor and the count of derivatives from the other's channel j to our channel k.

    A unit that is not stated is taken to be the same. The result is None if the two do not fit.
    """
    ours, theirs = own.quantities[k], other.quantities[j]
    units = other.channels[j].unit, own.channels[k].unit
    times = 0 if ours.order is None or theirs.order is None else ours.order - theirs.order
    if all(units) and not times:
        return (factor, 0) if (factor := conversion(*units)) else None
    if ours.is_calibrated and theirs.is_calibrated:
        return (other.factors[j] / own.factors[k], times) if ours.kind == theirs.kind else None
    return None if all(units) else (1, times)
