"""Measure reciprocity and passivity pair by pair, and average each FRF with its twin."""

from collections.abc import Iterator

import numpy as np

from ...data import (
    ORDERS_OF,
    Dataset,
    Pair,
    SiUnits,
    consistency,
    driving_points,
    shared_dofs,
)
from ...errors import InputError, warn
from ..units import si_units

NEEDS_LABELS = (
    "Outputs and inputs are paired by their labels, and by mere numbers only if there are as many "
    "of each. Leave the option out, or mend the labels."
)


def reciprocity(dataset: Dataset, data: np.ndarray) -> float | None:
    """Return the consistency of Y_ab with Y_ba, or None if the labels give no such pairs."""
    if not (twins := list(_twins(dataset))):
        return None
    # Those that cannot be converted count as they are, so that they cannot hide.
    values = si_units(dataset).convert(data)
    both = [(values[pair], sign * values[twin]) for pair, twin, sign in twins]
    return consistency(*np.swapaxes(both, 0, 1))


def passivity(dataset: Dataset, data: np.ndarray) -> float | None:
    """Return the share of driving-point lines that absorb power; None if the labels give none."""
    if not (dataset.is_frf and (points := driving_points(dataset))):
        return None
    si = si_units(dataset)
    if si.form is None:
        return None
    mobility = si.convert(data)[..., dataset.abscissa > 0] * 1j ** (1 - ORDERS_OF[si.form])
    stated = [each for each in points if si.outputs.quantities[each[0]].order is not None]
    powers = [sign * mobility[output, input].real for output, input, sign in stated]
    return float(np.mean(np.array(powers) >= 0)) if powers else None


def make_reciprocal(
    dataset: Dataset, data: np.ndarray, errors: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray | None]:
    """Replace Y_ab and Y_ba in `data` (outputs, inputs, lines) by their mean, each in its own unit.

    Also returns what becomes of the rms `errors`, if those of twins are independent.
    """
    si, found = si_units(dataset), list(_twins(dataset))
    twins = [each for each in found if _are_comparable(si, *each[:2])]
    if not twins:
        raise InputError(
            "Reciprocity needs two DoFs that are each an output and an input, with known or equal "
            f"units. {NEEDS_LABELS}"
        )
    if skipped := [dataset.label(*each[0]) for each in found if not _are_comparable(si, *each[:2])]:
        warn(
            f"{len(skipped)} reciprocal pairs, such as {skipped[0]}, are not averaged, since their "
            "units cannot be converted. State the unit of each channel."
        )
    values, sizes = si.convert(data), np.abs(si.factors)
    averaged, spread = data.copy(), None if errors is None else errors.copy()
    changed = np.zeros(data.shape[:2], bool)
    for pair, twin, sign in twins:
        values[pair] = (values[pair] + sign * values[twin]) / 2
        values[twin], changed[pair], changed[twin] = sign * values[pair], True, True
        if spread is not None:
            both = np.hypot(sizes[pair] * spread[pair], sizes[twin] * spread[twin]) / 2
            for each in (pair, twin):
                np.divide(both, sizes[each], out=spread[each], where=sizes[each] > 0)
    averaged[changed] = si.restore(values, data)[changed]
    return averaged, spread


def _twins(dataset: Dataset) -> Iterator[tuple[Pair, Pair, int]]:
    """Yield each two measured FRFs that reciprocity makes equal, and their relative sign."""
    shared, measured = list(shared_dofs(dataset)), set(dataset.pairs)
    for k, (output, input, sign) in enumerate(shared):
        for other_output, other_input, other_sign in shared[:k]:
            if {pair := (output, other_input), twin := (other_output, input)} <= measured:
                yield pair, twin, sign * other_sign


def _are_comparable(si: SiUnits, pair: Pair, twin: Pair) -> bool:
    """A rotation per force equals a translation per moment only if all four units are known."""
    sides = list(zip((si.outputs, si.inputs), pair, twin, strict=True))
    if len({si.inputs.channels[k].is_rotation for k in (pair[1], twin[1])}) > 1:
        found = [side.quantities[k] for side, *both in sides for k in both]
        return all(each.is_calibrated and each.fits_direction for each in found)
    return all(side.compare(first, second) for side, first, second in sides)
