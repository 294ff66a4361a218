"""Which channels are at the same DoF or node, by their labels."""

from collections.abc import Iterator, Sequence

from .dataset import Channel, Dataset, Pair

OF_A_MODEL = "of_a_model"  # in the metadata: an output and an input of one number are one DoF


def dof_of(channel: Channel) -> tuple[str, int, int]:
    """Identify a DoF. A sensor that was turned round is still at the same one."""
    return channel.name, channel.node, abs(channel.direction)


def dofs_of(dataset: Dataset, pair: Pair) -> tuple:
    """Identify a response by the DoFs of its output and its input."""
    return dof_of(dataset.outputs[pair[0]]), dof_of(dataset.inputs[pair[1]])


def sign_of(dataset: Dataset, pair: Pair) -> int:
    """Return −1 for a response of which just one side is reversed, and else 1."""
    output, input = dataset.outputs[pair[0]], dataset.inputs[pair[1]]
    return -1 if (output.direction < 0) != (input.direction < 0) else 1


def shared_dofs(dataset: Dataset) -> Iterator[tuple[int, int, int]]:
    """Yield the output, the input and the relative sign of each DoF that is both."""
    sides = dataset.outputs, dataset.inputs
    numbered = all(dof_of(each) == ("", k, 0) for side in sides for k, each in enumerate(side, 1))
    is_square = len(dataset.outputs) == len(dataset.inputs)
    if numbered and not (is_square or dataset.metadata.get(OF_A_MODEL)):
        return
    outputs = {dof_of(each): k for k, each in enumerate(dataset.outputs) if each.label}
    for input, channel in enumerate(dataset.inputs):
        if (output := outputs.get(dof_of(channel))) is not None:
            opposed = dataset.outputs[output].direction * channel.direction < 0
            yield output, input, -1 if opposed else 1


def driving_points(dataset: Dataset) -> list[tuple[int, int, int]]:
    """List the output, the input and the relative sign of each measured driving point.

    A measured DoF with no direction is none: its sign is unknown, and its number may be a count.
    """
    return [
        (output, input, sign)
        for output, input, sign in shared_dofs(dataset)
        if (output, input) in dataset.pairs
        and (dataset.inputs[input].direction or dataset.metadata.get(OF_A_MODEL))
    ]


def node_numbers(channels: Sequence[Channel]) -> list[int]:
    """Return each channel's node number, or new numbers from 1 if those do not tell them apart.

    That is so where one has no node, or where two components share their numbers.
    """
    dofs, places = {*map(dof_of, channels)}, {dof_of(each)[1:] for each in channels}
    if all(each.node for each in channels) and len(dofs) == len(places):
        return [each.node for each in channels]
    keys = [(c.name, c.node) if c.name or c.node else k for k, c in enumerate(channels)]
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys), 1)}
    return [numbers[key] for key in keys]
