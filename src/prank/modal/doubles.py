"""Tell how many modes share a pole, and share its residues out among them.

The residues of one mode are its shape at the outputs times its shape at the inputs. So the rank of
a pole's residues, as a matrix of outputs by inputs, is the number of its modes.
"""

import numpy as np

from ..adaptive import SMOOTH_TERMS, Fit, solve
from ..data import Dataset, driving_points, in_si
from .local_fit import HIDDEN, WeightedFrfs
from .peaks import Peak

LEAST_VALUE, SURE_VALUE = 0.05, 0.7  # of the first singular value, on exact and on flawed data
OWN_MISFIT = 1 / 3  # of the leeway at the peak counts, since a pair on one pole leaves a misfit too
CHANCE = 2  # times the largest singular value that the misfit would give if it were noise
NEAR_A_NODE = 0.1  # of the largest residue; a driving point with less cannot tell modes apart


def rank_of(frfs: WeightedFrfs, fit: Fit, peak: Peak) -> int:
    """Count the modes in a `peak`, whose poles come first in a `fit` to the `frfs`.

    Only the outputs or the inputs with all their responses take part.
    """
    live = frfs.levels > 0
    block = _complete_block(live)
    if min(live[block].shape) < 2:
        return 1
    # Each row and each column may be scaled as a whole. Any other weighting would raise the rank.
    logs = np.log(frfs.levels[block])
    weights = np.exp(logs - logs.mean(axis=0) - logs.mean(axis=1, keepdims=True) + logs.mean())

    def as_matrix(residues: np.ndarray) -> np.ndarray:
        full = np.zeros(live.shape, complex)
        full[live] = residues
        matrix = full[block] * weights
        return matrix if len(matrix) >= len(matrix.T) else matrix.T

    matrix, pole, count = as_matrix(peak.combined(fit.residues)), peak.pole, len(peak.fitted)
    first = np.linalg.norm(matrix, 2)
    # The least error in the pole of a mode within this peak leaks that mode's shape into it.
    inside = count + np.flatnonzero(np.abs(fit.poles[count:] - pole) < -pole.real)
    if len(inside):
        shapes = [np.linalg.svd(as_matrix(fit.residues[k]), False)[0][:, 0] for k in inside]
        basis = np.linalg.qr(np.transpose(shapes))[0]
        matrix = matrix - basis @ (basis.conj().T @ matrix)
    variance = peak.combined(peak.combined(solve(fit.gram, np.eye(len(fit.gram))))).real
    spare = max(len(fit.target.lines) - len(fit.poles) - SMOOTH_TERMS, 1)
    early = frfs.envelope.highest / frfs.envelope.rough_share
    noise = early * fit.misfit / spare / live.sum() * np.mean(weights**2)
    by_chance = CHANCE * np.sqrt(variance * noise) * np.sqrt(matrix.shape).sum()
    by_flaws = max(HIDDEN * frfs.usual_error, OWN_MISFIT * frfs.leeway(fit))
    least = max(by_chance, first * np.clip(by_flaws, LEAST_VALUE, SURE_VALUE))
    return max(int(np.sum(np.linalg.svd(matrix, compute_uv=False) > least)), 1)


def _complete_block(live: np.ndarray) -> tuple[np.ndarray, ...]:
    """Index the rows, or else the columns, in which no response of `live` is missing."""
    rows, columns = live.any(axis=1), live.any(axis=0)
    if rows.sum() >= columns.sum():
        return np.ix_(live[:, columns].all(axis=1), columns)
    return np.ix_(rows, live[rows].all(axis=0))


def shared_out(residues: np.ndarray, ranks: np.ndarray, dataset: Dataset) -> np.ndarray:
    """Share out the `residues` (responses, poles) by their `ranks`, as (responses, modes)."""
    shares = [_split(each, rank, dataset) for each, rank in zip(residues.T, ranks, strict=True)]
    return np.hstack([residues[:, :0], *shares])


def _split(residues: np.ndarray, count: int, dataset: Dataset) -> np.ndarray:
    """Split one pole's `residues` (responses,) into those of `count` modes, (responses, count).

    Any shapes that span the same space will do. With driving points they are chosen so that each
    is the same at the outputs and at the inputs, as a scaling by mass needs.
    """
    if count == 1:
        return residues[:, None]
    scales = in_si(dataset).scales
    matrix = residues.reshape(scales.shape) * scales
    filled = matrix
    for _ in range(1 if matrix.all() else 100):  # a pair that was not measured is no zero
        left, values, right = np.linalg.svd(filled, full_matrices=False)
        rest = left[:, :count] * values[:count] @ right[:count]
        filled = np.where(matrix != 0, matrix, rest)
    points, shares = [each[:2] for each in driving_points(dataset)], []
    for _ in range(count):
        point = max(points, key=lambda each: abs(rest[each]), default=None)
        if point and abs(rest[point]) > NEAR_A_NODE * np.abs(rest).max():
            share = np.outer(rest[:, point[1]], rest[point[0]]) / rest[point]
        else:
            left, values, right = np.linalg.svd(rest, full_matrices=False)
            share = values[0] * np.outer(left[:, 0], right[0])
        shares.append((share * (matrix != 0) / scales).ravel())
        rest = rest - share
    return np.transpose(shares)
