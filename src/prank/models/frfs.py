"""The receptances of a model: by inversion, or from its lowest modes."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from scipy import sparse

from ..data import OF_A_MODEL, Dataset
from ..errors import InputError, warn
from ..guards import check_size, naming
from .dofs import check_range, labelled_dofs, read_labels, sides
from .matrices import as_matrix, check_symmetric, read_matrix, split_variable
from .systems import lowest_modes, receptance, superpose

SMALL = 200  # DoFs; a model from files up to this size is solved with all of its modes
MODES = 100  # of a larger one, unless `modes` says otherwise
REACH = 2  # the modes should go to so many times `max_hz`, or those left out shift the valleys
Matrices = dict[str, sparse.csc_array]


def model_frfs(system: dict, paths: Mapping[str, Path] | None = None) -> Dataset:
    """Work out the FRFs of a config's `system`. `paths` has the file of each key with one."""
    paths = paths or {}
    matrices = _matrices(system, paths)
    size = matrices["mass"].shape[0]
    is_small = size <= SMALL or not paths.keys() & matrices.keys()
    if not (is_small or "outputs" in system):
        raise InputError(f"The model has {size} DoFs. List those to measure as `outputs`.")
    outputs = system.get("outputs", list(range(1, size + 1)))
    inputs: list[int] = system.get("inputs") or outputs
    check_range(outputs, size, "outputs")
    check_range(inputs, size, "inputs")
    with naming(paths.get("dofs", "At system.dofs")):
        labels = read_labels(paths["dofs"]) if "dofs" in paths else system.get("dofs", {})
        channels = sides(outputs, inputs, labelled_dofs(labels, size))
    hertz = np.linspace(0, system["max_hz"], system.get("lines", 801))
    check_size(16 * len(outputs) * len(inputs) * len(hertz), "A set of so many FRFs")
    rows, columns = np.subtract(outputs, 1), np.subtract(inputs, 1)
    by_inversion = is_small and "damping" in matrices and "modes" not in system
    for role, matrix in matrices.items():
        if role != "damping" and (role in paths or not by_inversion):
            with naming(paths.get(role, "In the config")):
                check_symmetric(matrix, role)
    if by_inversion:
        hertz, frfs = _by_inversion(matrices, hertz)
        frfs = frfs[np.ix_(rows, columns)]
    else:
        count = system.get("modes", size if is_small else MODES)
        hertz, frfs = _by_modes(matrices, system["damping"], count, hertz, rows, columns)
    return Dataset(frfs, hertz, *channels, metadata={"origin": "simulated", OF_A_MODEL: True})


def _matrices(system: dict, paths: Mapping[str, Path]) -> Matrices:
    """Return the mass, the stiffness and any damping matrix, which are of one size."""
    found = {}
    for role in ("mass", "stiffness", "damping"):
        if role in paths:
            with naming(paths[role]):
                found[role] = read_matrix(paths[role], role, split_variable(system[role])[1])
        elif isinstance(system[role], list):
            found[role] = as_matrix(system[role], role)
    if len({each.shape for each in found.values()}) > 1:
        sizes = (f"{paths.get(role, role)} has {each.shape[0]}" for role, each in found.items())
        raise InputError(
            f"The matrices differ in their rows: {', '.join(sizes)}. Export them alike."
        )
    return found


def _by_inversion(matrices: Matrices, hertz: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the lines and the FRFs (DoFs, DoFs, lines), which are exact for any damping."""
    mass, damping, stiffness = (matrices[k].toarray() for k in ("mass", "damping", "stiffness"))
    if np.linalg.matrix_rank(stiffness) < len(stiffness):  # a free body has no receptance at rest
        hertz = hertz[1:]
    try:
        return hertz, receptance(mass, damping, stiffness, 2 * np.pi * hertz)
    except np.linalg.LinAlgError as error:
        raise InputError(
            "The system is singular at some line. Give it mass and damping."
        ) from error


def _by_modes(
    matrices: Matrices,
    ratio: float,
    count: int,
    hertz: np.ndarray,
    rows: np.ndarray,
    columns: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Return the lines and the FRFs (rows, columns, lines) from the lowest `count` modes.

    Each has the damping `ratio`, unless there is a damping matrix, which then couples them.
    """
    natural, shapes = _modes(matrices, count, 2 * np.pi * hertz)
    if natural[0] < np.pi * hertz[1]:  # a free body has no receptance at rest
        hertz = hertz[1:]
    omega, sensed, forced = 2 * np.pi * hertz, shapes[rows], shapes[columns]
    if "damping" not in matrices:
        return hertz, superpose(sensed, forced, natural, ratio, omega)
    damping = shapes.T @ (matrices["damping"] @ shapes)
    dynamic = (np.diag(natural**2 - w**2) + 1j * w * damping for w in omega)
    return hertz, np.dstack([sensed @ np.linalg.solve(each, forced.T) for each in dynamic])


def _modes(matrices: Matrices, count: int, omega: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the natural frequencies in rad/s, and the mass-normalised shapes (DoFs, modes)."""
    mass, stiffness = matrices["mass"], matrices["stiffness"]
    unfit = InputError(
        "The model has a negative mass or stiffness, or a DoF with neither. Check the matrices, "
        "and leave out the rows and columns of fixed DoFs."
    )
    diagonals = np.array([mass.diagonal(), stiffness.diagonal()])
    if (diagonals < 0).any() or not diagonals.any(axis=0).all() or not diagonals[0].any():
        raise unfit
    try:
        # A fine mesh, or a stiff support, would put the usual shift far beyond the band.
        squares, shapes = lowest_modes(stiffness, mass, count, (omega[-1] / 10) ** 2)
    except (RuntimeError, np.linalg.LinAlgError) as error:
        raise unfit from error
    if squares[0] < -(omega[1] ** 2):
        raise unfit
    natural = np.sqrt(np.abs(squares))
    if natural[-1] < REACH * omega[-1] and count < np.count_nonzero(diagonals[0]):
        warn(
            f"The model's {count} modes end at {natural[-1] / (2 * np.pi):.4g} Hz, under {REACH} "
            "times max_hz, so the FRFs lack those above. Raise `modes`."
        )
    return natural, shapes
