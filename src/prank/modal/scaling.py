"""Scale shapes to a modal mass of 1 kg, by a driving point whose units are known.

A receptance's residue is φᵢ φⱼ / (2j ω) for such shapes φ and the damped frequency ω in rad/s.
"""

import numpy as np

from ..data import Dataset, driving_points, in_si
from ..errors import warn
from .poles import hertz
from .shapes import residue_matrices, shapes_of

NEAR_A_NODE = 0.05  # of the largest entry; the scale is divided by the driving point's own
NEEDS = "a driving point with its direction, and known units of motion and force on all channels"


def mass_shapes(dataset: Dataset, poles: np.ndarray, residues: np.ndarray) -> np.ndarray | None:
    """Return shapes (DoFs, modes) in SI units from `residues` (responses, modes).

    The result is None if the dataset lacks what `NEEDS` lists.
    """
    si = in_si(dataset)
    motions, forces = si.outputs.structural.tolist(), si.inputs.structural.tolist()
    found = [each for each in driving_points(dataset) if each[0] in motions and each[1] in forces]
    if not (found and si.outputs.is_absolute and si.inputs.is_absolute):
        return None
    products = residues * 2j * poles.imag
    shapes, (matrices, measured) = shapes_of(products, dataset), residue_matrices(products, dataset)
    points = [(motions.index(output), forces.index(input), sign) for output, input, sign in found]
    outputs, inputs, signs = np.transpose(points)
    if len(forces) > len(motions):  # the shapes run over the inputs
        outputs, inputs = inputs, outputs
    # Each column of a matrix is the shape times a factor, which all its entries help to find.
    factors = np.einsum("dm,mdi,di->im", shapes.conj(), matrices, measured)[inputs]
    factors /= (measured.T @ np.abs(shapes) ** 2)[inputs] + np.finfo(float).tiny
    at_points = shapes[outputs] * signs[:, None]
    sizes = np.linalg.norm(at_points, axis=0)
    squares = (at_points.conj() * factors).sum(axis=0) / (sizes**2 + np.finfo(float).tiny)
    _warn_of(poles[sizes < NEAR_A_NODE], "the driving point hardly moves")
    backwards = (squares.real < 0) & (sizes >= NEAR_A_NODE)
    _warn_of(poles[backwards], "the driving point moves against its force; check its direction")
    return shapes * np.sqrt(np.abs(squares))


def _warn_of(poles: np.ndarray, cause: str) -> None:
    if len(poles):
        places = ", ".join(f"{each:.5g}" for each in hertz(poles))
        warn(f"The mass normalisation is unsure at {places} Hz, where {cause}.", stacklevel=5)
