"""The receptances of a model: by inversion, or from its lowest modes."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from scipy import sparse

from ..core import blocks
from ..data import OF_A_MODEL, TINY, Dataset
from ..errors import InputError, warn
from ..guards import check_size, naming
from .dofs import check_range, labelled_dofs, read_labels, sides
from .matrices import as_matrix, check_symmetric, read_matrix, split_variable
from .modes import ModalBasis, lowest_modes
from .systems import receptance, superpose
from .text_matrix import WAYS, Stored

SMALL = 200  # DoFs; a model from files up to this size is solved with all of its modes
MODES = 100  # of a larger one, unless `modes` says otherwise
REACH = 2  # the modes should go to so many times `max_hz`, so that those left out act as springs
FIXED = 1e30  # Abaqus puts 10³⁶ on the diagonal for a support, at times in the mass too.
UNFIT = (
    "a negative mass or stiffness, or a DoF with neither. Check the matrices, and leave out the "
    "rows and columns of fixed DoFs."
)
Matrices = dict[str, sparse.csc_array]


def model_frfs(system: dict, paths: Mapping[str, Path] | None = None) -> Dataset:
    """Work out the FRFs of a config's `system`. `paths` has the file of each key with one."""
    paths = paths or {}
    matrices, keys = _matrices(system, paths)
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
        if keys is not None and not labels:
            labels = {k: "{} {}".format(*divmod(keys[k - 1], WAYS)) for k in (*outputs, *inputs)}
        channels = sides(outputs, inputs, labelled_dofs(labels, size))
    check_size(16 * len(outputs) * len(inputs) * system.get("lines", 801), "A set of so many FRFs")
    hertz = np.linspace(0, system["max_hz"], system.get("lines", 801))
    rows, columns = np.subtract(outputs, 1), np.subtract(inputs, 1)
    by_inversion = is_small and "damping" in matrices and "modes" not in system
    for role, matrix in matrices.items():
        if role != "damping" and (role in paths or not by_inversion):
            with naming(paths.get(role, "In the config")):
                check_symmetric(matrix, role)
    if by_inversion:
        hertz, frfs = _by_inversion(matrices, hertz, rows, columns)
    else:
        count = system.get("modes", size if is_small else MODES)
        hertz, frfs = _by_modes(matrices, system["damping"], count, hertz, rows, columns)
    return Dataset(frfs, hertz, *channels, metadata={"origin": "simulated", OF_A_MODEL: True})


def _matrices(system: dict, paths: Mapping[str, Path]) -> tuple[Matrices, np.ndarray | None]:
    """Return the mass, the stiffness and any damping matrix in one size, and any keys of rows."""
    stored = {}
    for role in ("mass", "stiffness", "damping"):
        if role in paths:
            with naming(paths[role]):
                stored[role] = read_matrix(paths[role], role, split_variable(system[role])[1])
        elif isinstance(system[role], list):
            stored[role] = Stored(as_matrix(system[role], role))
    keyed = [each.keys for each in stored.values() if each.keys is not None]
    keys = np.unique(np.concatenate(keyed)) if keyed else None
    size = max(each.matrix.shape[0] for each in stored.values()) if keys is None else len(keys)
    found = {role: _embedded(each, keys, size) for role, each in stored.items()}
    if len({each.shape for each in found.values()}) > 1:
        sizes = (f"{paths.get(role, role)} has {each.shape[0]}" for role, each in found.items())
        raise InputError(
            f"The matrices differ in their rows: {', '.join(sizes)}. Export them alike."
        )
    if (is_free := found["mass"].diagonal() < FIXED).any():
        found["mass"] = sparse.csc_array(found["mass"].multiply(is_free).multiply(is_free[:, None]))
    return found, keys


def _embedded(stored: Stored, keys: np.ndarray | None, size: int) -> sparse.csc_array:
    """Add the empty rows that Abaqus leaves out, as for a DoF with no mass."""
    if stored.is_sized:
        return stored.matrix
    entries = stored.matrix.tocoo()
    rows = (
        np.arange(size) if keys is None or stored.keys is None else keys.searchsorted(stored.keys)
    )
    return sparse.csc_array((entries.data, (rows[entries.row], rows[entries.col])), (size, size))


def _by_inversion(
    matrices: Matrices, hertz: np.ndarray, rows: np.ndarray, columns: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return the lines and the FRFs (rows, columns, lines), which are exact for any damping."""
    mass, damping, stiffness = (matrices[k].toarray() for k in ("mass", "damping", "stiffness"))
    roots = np.sqrt(np.abs(stiffness.diagonal())).clip(TINY**0.25)  # so that supports hide nothing
    if np.linalg.matrix_rank(stiffness / np.outer(roots, roots), 1e-13) < len(stiffness):
        hertz = hertz[1:]  # a free body has no receptance at rest
    try:
        parts = (2 * np.pi * hertz[each] for each in blocks(len(hertz), 2**22 // mass.size + 1))
        return hertz, np.dstack(
            [receptance(mass, damping, stiffness, w)[rows][:, columns] for w in parts]
        )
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
    basis = _modes(matrices, count, 2 * np.pi * hertz)
    natural, shapes = np.sqrt(np.abs(basis.squares)), basis.shapes
    static = basis.left_out(rows, columns)[..., None]
    if natural[0] < np.pi * hertz[1]:  # a free body has no receptance at rest
        hertz = hertz[1:]
    omega, sensed, forced = 2 * np.pi * hertz, shapes[rows], shapes[columns]
    if "damping" not in matrices:
        return hertz, static + superpose(sensed, forced, natural, ratio, omega)
    damping = shapes.T @ (matrices["damping"] @ shapes)
    dynamic = (np.diag(natural**2 - w**2) + 1j * w * damping for w in omega)
    return hertz, static + np.dstack([sensed @ np.linalg.solve(each, forced.T) for each in dynamic])


def _modes(matrices: Matrices, count: int, omega: np.ndarray) -> ModalBasis:
    mass, stiffness = matrices["mass"], matrices["stiffness"]
    diagonals = np.array([mass.diagonal(), stiffness.diagonal()])
    if (diagonals < 0).any() or not diagonals.any(axis=0).all() or not diagonals[0].any():
        raise InputError(f"The model has {UNFIT}")
    try:
        # A fine mesh, or a stiff support, would put the usual shift far beyond the band.
        basis = lowest_modes(stiffness, mass, count, (omega[-1] / 10) ** 2)
    except (RuntimeError, np.linalg.LinAlgError) as error:
        raise InputError(f"The solver failed: {error}. The model may have {UNFIT}") from error
    if basis.squares[0] < -(omega[1] ** 2):
        raise InputError(f"The model has {UNFIT}")
    natural = np.sqrt(np.abs(basis.squares))
    if natural[-1] < REACH * omega[-1] and len(natural) == count < np.count_nonzero(diagonals[0]):
        warn(
            f"The model's {count} modes end at {natural[-1] / (2 * np.pi):.4g} Hz, under {REACH} "
            "times max_hz, and those above count only as springs. Raise `modes`."
        )
    return basis
