"""Get mode shapes from residues, and tell where their DoFs lie."""

from collections import Counter

import numpy as np

from ..data import Dataset, in_si, node_numbers, shape_channels


def real_shape(shape: np.ndarray) -> np.ndarray:
    """Turn `shape` (DoFs,) onto the real axis and take its real part, which is robust to noise."""
    return (shape * np.exp(-0.5j * np.angle(np.sum(shape**2)))).real


def shape_labels(dataset: Dataset) -> tuple[str, ...]:
    return tuple(each.label or str(k) for k, each in enumerate(shape_channels(dataset), 1))


def residue_matrices(residues: np.ndarray, dataset: Dataset) -> tuple[np.ndarray, np.ndarray]:
    """Arrange `residues` (responses, modes) in SI units, as (modes, shape DoFs, references).

    Also returns which of those pairs were measured. Channels that are no motion are left out.
    """
    si, measured = in_si(dataset), np.zeros(dataset.data.shape[:2], bool)
    measured[*np.transpose(dataset.pairs)] = True
    used = np.ix_(si.outputs.structural, si.inputs.structural)
    matrices = (residues.T.reshape(-1, *measured.shape) * si.scales)[:, *used]
    measured = measured[used]
    return (matrices.mT, measured.T) if len(measured.T) > len(measured) else (matrices, measured)


def shapes_of(residues: np.ndarray, dataset: Dataset) -> np.ndarray:
    """Fit shapes (DoFs, modes) in SI proportions to a dataset's `residues` (responses, modes)."""
    matrices, measured = residue_matrices(residues, dataset)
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
    measured both ways, as +Z and −Z, gets their mean. The nodes are those of `node_numbers`.
    """
    channels, default = shape_channels(dataset), dataset.metadata.get("direction", 3)
    dofs = list(
        zip(node_numbers(channels), (c.direction or default for c in channels), strict=True)
    )
    counts = Counter((node, abs(way)) for node, way in dofs)
    nodes = {node: np.zeros(6, complex) for node, _ in dofs}
    angles = np.radians(dataset.metadata.get("angles", []))  # in a video, from X towards Y
    for k, ((node, way), value) in enumerate(zip(dofs, shape, strict=True)):
        if len(angles):
            nodes[node][:2] += value * np.array([np.cos(angles[k]), np.sin(angles[k])])
        else:
            nodes[node][abs(way) - 1] += np.sign(way) * value / counts[node, abs(way)]
    return nodes
