"""Get mode shapes from residues, and tell where their DoFs lie."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..data import Channel, Dataset


def mac(first: np.ndarray, second: np.ndarray) -> float:
    """Return the modal assurance criterion of two shapes (DoFs,), or 0 if one is all zero."""
    norms = np.vdot(first, first).real * np.vdot(second, second).real
    return float(abs(np.vdot(first, second)) ** 2 / norms) if norms else 0.0


def real_shape(shape: np.ndarray) -> np.ndarray:
    """Turn `shape` (DoFs,) onto the real axis and take its real part, which is robust to noise."""
    return (shape * np.exp(-0.5j * np.angle(np.sum(shape**2)))).real


def shape_channels(dataset: Dataset) -> tuple[Channel, ...]:
    """Return the channels of the side with more DoFs: the inputs, for a roving hammer."""
    return max(dataset.outputs, dataset.inputs, key=len)


def shape_labels(dataset: Dataset) -> tuple[str, ...]:
    return tuple(each.label or str(k) for k, each in enumerate(shape_channels(dataset), 1))


def shapes_of(
    residues: np.ndarray, size: tuple[int, ...], pairs: Sequence[tuple[int, int]]
) -> np.ndarray:
    """Fit shapes (DoFs, modes) to `residues` (responses, modes), as a shape times factors."""
    measured = np.zeros(size, bool)
    measured[*np.transpose(pairs)] = True
    matrices = residues.T.reshape(residues.shape[1], *size)
    if size[1] > size[0]:
        matrices, measured = matrices.mT, measured.T
    shapes = np.zeros((len(measured), len(matrices)), complex)
    for k, matrix in enumerate(matrices):
        filled = matrix
        for _ in range(1 if measured.all() else 100):  # a pair that was not measured is no zero
            left, values, right = np.linalg.svd(filled, full_matrices=False)
            filled = np.where(measured, matrix, values[0] * np.outer(left[:, 0], right[0]))
        shapes[:, k] = left[:, 0] / left[np.abs(left[:, 0]).argmax(), 0]
    return shapes


def by_node(dataset: Dataset, shape: np.ndarray) -> dict[int, np.ndarray]:
    """Sort `shape` (DoFs,) into X, Y, Z and the three rotations (6,) at each node.

    A DoF with no direction counts as Z, or in a video as its direction of motion. One that was
    measured both ways, as +Z and −Z, gets their mean. If the DoFs name no distinct nodes, they are
    numbered in order.
    """
    channels, default = shape_channels(dataset), dataset.metadata.get("direction", 3)
    dofs = [(each.node, each.direction or default) for each in channels]
    if len({dof for dof in dofs if dof[0]}) < len(dofs):
        dofs = [(number, way) for number, (_, way) in enumerate(dofs, 1)]
    counts = Counter((node, abs(way)) for node, way in dofs)
    nodes = {node: np.zeros(6, complex) for node, _ in dofs}
    for (node, way), value in zip(dofs, shape, strict=True):
        nodes[node][abs(way) - 1] += np.sign(way) * value / counts[node, abs(way)]
    return nodes


def are_renumbered(dataset: Dataset) -> bool:
    """Tell whether `by_node` makes its own numbers, which the source's geometry does not fit."""
    channels = shape_channels(dataset)
    return set(by_node(dataset, np.zeros(len(channels)))) != {each.node for each in channels}
