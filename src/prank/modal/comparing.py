"""`mac` compares the shapes of two sets of modes."""

import numpy as np
from numpy.typing import ArrayLike

from ..data import dof_of, power, shape_channels
from ..errors import InputError
from .found import FoundModes


def mac(first: FoundModes | ArrayLike, second: FoundModes | ArrayLike) -> np.ndarray:
    """Return the modal assurance criterion (first's modes, second's modes), from 0 to 1.

    Each argument is a `Modes`, or an array of shapes (DoFs, modes). Two `Modes` are compared over
    the DoFs that they share, by their labels, and a sensor that was turned round is turned back.
    A single shape (DoFs,) leaves its axis out of the result. A shape of zeros has a MAC of 0.

    Raises
    ------
    InputError
        If two `Modes` share no DoF, or if the arrays differ in their number of DoFs.

    Examples
    --------
    >>> found = prank.modes(dataset)
    >>> prank.mac(found, found[:2]).shape
    (3, 2)
    """
    if isinstance(first, FoundModes) and isinstance(second, FoundModes):
        left, right = _at_shared_dofs(first, second)
    else:
        left, right = _as_shapes(first), _as_shapes(second)
    if len(left) != len(right):
        raise InputError(
            f"The shapes have {len(left)} and {len(right)} DoFs. Give both as (DoFs, modes)."
        )
    return np.minimum(power(_unit_length(left).conj().T @ _unit_length(right)), 1)


def _as_shapes(given: FoundModes | ArrayLike) -> np.ndarray:
    shapes = given.shapes if isinstance(given, FoundModes) else np.asarray(given)
    if shapes.ndim not in (1, 2) or shapes.dtype.kind not in "iufc":
        raise InputError("The MAC needs `Modes`, or shapes as an array of (DoFs, modes).")
    return shapes.astype(complex)


def _unit_length(shapes: np.ndarray) -> np.ndarray:
    lengths = np.linalg.norm(shapes, axis=0)
    return shapes / np.where(lengths > 0, lengths, 1)


def _at_shared_dofs(first: FoundModes, second: FoundModes) -> tuple[np.ndarray, np.ndarray]:
    """Return both sets of shapes (shared DoFs, modes), with all directions counted as positive."""
    if first.labels == second.labels:
        return first.shapes, second.shapes
    left, right = _rows_by_dof(first), _rows_by_dof(second)
    shared = [dof for dof in left if dof in right]
    if not shared:
        raise InputError(
            f"The modes share no DoF: one set starts with {first.labels[0]}, and the other with "
            f"{second.labels[0]}. To compare them by position, give their `shapes`."
        )
    return np.array([left[dof] for dof in shared]), np.array([right[dof] for dof in shared])


def _rows_by_dof(modes: FoundModes) -> dict[tuple, np.ndarray]:
    rows = zip(shape_channels(modes.dataset), modes.shapes, strict=True)
    return {dof_of(channel): -row if channel.direction < 0 else row for channel, row in rows}
