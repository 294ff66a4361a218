"""Measure reciprocity and passivity pair by pair, and average each FRF with its twin."""

from collections.abc import Iterator

import numpy as np

from ...data import Dataset, Pair, consistency, driving_points, shared_dofs
from ...errors import InputError

TO_MOBILITY = {8: 1j, 11: 1, 12: -1j}  # the turn in phase, by the response's quantity
NEEDS_LABELS = (
    "Outputs and inputs are paired by their labels, and by mere numbers only if there are as many "
    "of each. Leave the option out, or mend the labels."
)


def reciprocity(dataset: Dataset, data: np.ndarray) -> float | None:
    """Return the consistency of Y_ab with Y_ba, or None if the labels give no such pairs."""
    twins = [(data[pair], sign * data[twin]) for pair, twin, sign in _twins(dataset)]
    return consistency(*np.swapaxes(twins, 0, 1)) if twins else None


def passivity(dataset: Dataset, data: np.ndarray) -> float | None:
    """Return the share of driving-point lines that absorb power; None if the labels give none."""
    powers = [
        (sign * TO_MOBILITY[quantity] * data[output, input, dataset.abscissa > 0]).real
        for output, input, sign in driving_points(dataset)
        if dataset.is_frf and (quantity := dataset.outputs[output].quantity) in TO_MOBILITY
    ]
    return float(np.mean(np.array(powers) >= 0)) if powers else None


def make_reciprocal(dataset: Dataset, data: np.ndarray) -> np.ndarray:
    """Replace Y_ab and Y_ba by their mean."""
    if not (twins := list(_twins(dataset))):
        raise InputError(
            "Reciprocity needs two DoFs that are each an output and an input, with the same "
            f"units. {NEEDS_LABELS}"
        )
    averaged = data.copy()
    for pair, twin, sign in twins:
        averaged[pair] = (data[pair] + sign * data[twin]) / 2
        averaged[twin] = sign * averaged[pair]
    return averaged


def reciprocal_errors(dataset: Dataset, errors: np.ndarray) -> np.ndarray:
    """Return the rms `errors` after `make_reciprocal`, for twins whose errors are independent."""
    averaged = errors.copy()
    for pair, twin, _ in _twins(dataset):
        averaged[pair] = averaged[twin] = np.hypot(errors[pair], errors[twin]) / 2
    return averaged


def _twins(dataset: Dataset) -> Iterator[tuple[Pair, Pair, int]]:
    shared, measured = list(shared_dofs(dataset)), set(dataset.pairs)
    for k, (output, input, sign) in enumerate(shared):
        for other_output, other_input, other_sign in shared[:k]:
            pair, twin = (output, other_input), (other_output, input)
            turns = {abs(dataset.inputs[i].direction) > 3 for i in (input, other_input)}
            alike = len(turns) == 1 and dataset.unit(*pair) == dataset.unit(*twin)
            if {pair, twin} <= measured and alike:
                yield pair, twin, sign * other_sign
