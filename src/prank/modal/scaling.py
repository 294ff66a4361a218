"""Scale shapes to a modal mass of 1 kg, by a driving point whose units are known.

A receptance's residue is φᵢ φⱼ / (2j ω) for such shapes φ and the damped frequency ω in rad/s.
"""

import numpy as np

from .. import data
from ..data import METRE, NEWTON, RADIAN, SECOND, Channel, Dataset, parse
from ..errors import warn
from .ema import DERIVATIVES
from .poles import hertz
from .shapes import shapes_of

NEAR_A_NODE = 0.05  # of the largest entry; the scale is divided by the driving point's own
NEEDS = "a driving point with its direction, and known units of motion and force on all channels"


def mass_shapes(dataset: Dataset, poles: np.ndarray, residues: np.ndarray) -> np.ndarray | None:
    """Return shapes (DoFs, modes) in SI units from `residues` (responses, modes).

    The result is None if the dataset lacks what `NEEDS` lists.
    """
    points, form = data.driving_points(dataset), data.stated_form(dataset.outputs[0])
    if not points or form is None:
        return None
    size, per_time = dataset.data.shape[:2], DERIVATIVES[form] * SECOND
    motions = [_to_si(each, METRE - per_time, RADIAN - per_time) for each in dataset.outputs]
    forces = [_to_si(each, NEWTON, NEWTON + METRE) for each in dataset.inputs]
    if not all(motions + forces):
        return None
    products = residues * np.divide.outer(motions, forces).reshape(-1, 1) * 2j * poles.imag
    shapes, matrices = shapes_of(products, size, dataset.pairs), products.reshape(*size, len(poles))
    measured = np.zeros(size)
    measured[*np.transpose(dataset.pairs)] = 1
    outputs, inputs, signs = np.transpose(points)
    if size[1] > size[0]:  # the shapes run over the inputs
        matrices, measured, outputs, inputs = matrices.swapaxes(0, 1), measured.T, inputs, outputs
    # Each column of a matrix is the shape times a factor, which all its entries help to find.
    factors = np.einsum("dm,dim,di->im", shapes.conj(), matrices, measured)[inputs]
    factors /= (measured.T @ np.abs(shapes) ** 2)[inputs] + np.finfo(float).tiny
    at_points = shapes[outputs] * signs[:, None]
    sizes = np.linalg.norm(at_points, axis=0)
    squares = (at_points.conj() * factors).sum(axis=0) / (sizes**2 + np.finfo(float).tiny)
    _warn_of(poles[sizes < NEAR_A_NODE], "the driving point hardly moves")
    backwards = (squares.real < 0) & (sizes >= NEAR_A_NODE)
    _warn_of(poles[backwards], "the driving point moves against its force; check its direction")
    return shapes * np.sqrt(np.abs(squares))


def _to_si(channel: Channel, translation: np.ndarray, rotation: np.ndarray) -> float:
    """Return the factor from the channel's unit to SI, or 0 if it has the wrong dimension."""
    unit, due = parse(channel.unit), rotation if abs(channel.direction) > 3 else translation
    return unit[0] if unit and np.array_equal(unit[1], due) else 0


def _warn_of(poles: np.ndarray, cause: str) -> None:
    if len(poles):
        places = ", ".join(f"{each:.5g}" for each in hertz(poles))
        warn(f"The mass normalisation is unsure at {places} Hz, where {cause}.", stacklevel=5)
