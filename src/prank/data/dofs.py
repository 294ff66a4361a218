"""What the labels of a dataset say of its physics: the form of its FRFs, and the shared DoFs."""

from collections.abc import Iterator

import numpy as np

from .dataset import Channel, Dataset
from .units import METRE, RADIAN, SECOND, parse

FORMS = {8: "receptance", 11: "mobility", 12: "accelerance"}  # by the response's quantity


def stated_form(output: Channel) -> str | None:
    """Return the form of an output's FRFs, by its quantity or else by its unit."""
    if output.quantity in FORMS or not (unit := parse(output.unit)):
        return FORMS.get(output.quantity)
    for order, form in enumerate(FORMS.values()):
        if any(np.array_equal(unit[1], each - order * SECOND) for each in (METRE, RADIAN)):
            return form
    return None


def dof_of(channel: Channel) -> tuple[str, int, int]:
    """Identify a DoF. A sensor that was turned round is still at the same one."""
    return channel.name, channel.node, abs(channel.direction)


def shared_dofs(dataset: Dataset) -> Iterator[tuple[int, int, int]]:
    """Yield the output, the input and the relative sign of each DoF that is both."""
    sides = dataset.outputs, dataset.inputs
    numbered = all(dof_of(each) == ("", k, 0) for side in sides for k, each in enumerate(side, 1))
    if numbered and len(dataset.outputs) != len(dataset.inputs):
        return
    outputs = {dof_of(each): k for k, each in enumerate(dataset.outputs) if each.label}
    for input, channel in enumerate(dataset.inputs):
        if (output := outputs.get(dof_of(channel))) is not None:
            opposed = dataset.outputs[output].direction * channel.direction < 0
            yield output, input, -1 if opposed else 1


def driving_points(dataset: Dataset) -> list[tuple[int, int, int]]:
    """List the output, the input and the relative sign of each measured driving point.

    A DoF with no direction is none, since its sign is unknown and its number may be a mere count.
    """
    shared = shared_dofs(dataset)
    return [
        each for each in shared if each[:2] in dataset.pairs and dataset.inputs[each[1]].direction
    ]
