"""Tell how many modes share a pole, and share its residues out among them.

The residues of one mode are its shape at the outputs times its shape at the inputs. So the rank of
a pole's residues, as a matrix of outputs by inputs, is the number of its modes.
"""

from collections.abc import Sequence

import numpy as np

from ..data import TINY, Dataset, driving_points, in_si
from ..poles import SMOOTH_TERMS, Fit, solve
from .local_fit import HIDDEN, WeightedFrfs
from .peaks import Peak

LEAST_VALUE, SURE_VALUE = 0.05, 0.7  # of the first singular value, on exact and on flawed data
OWN_MISFIT = 1 / 3  # of the leeway at the peak counts, since a pair on one pole leaves a misfit too
CHANCE = 2  # times the largest singular value that the misfit would give if it were noise
MOST_SCATTER = 0.1  # of the first singular value; most double modes have a stronger second one
SPREAD = 3  # the factor by which a scatter's singular value differs from one pole to the next
FEWEST_PEAKS = 3  # that can show what is usual
NEAR_A_NODE = 0.1  # of the largest residue; a driving point with less cannot tell modes apart


def rank_of(frfs: WeightedFrfs, fit: Fit, peak: Peak) -> int:
    """Count the modes in a `peak`, whose poles come first in a `fit` to the `frfs`."""
    if not _has_references(frfs):
        return 1
    values, by_noise = _singular_values(frfs, fit, peak)
    by_flaws = max(HIDDEN * frfs.usual_error, OWN_MISFIT * frfs.leeway(fit))
    least = np.clip(max(by_flaws, SPREAD * frfs.usual_scatter), LEAST_VALUE, SURE_VALUE)
    return max(int(np.sum(values > max(least, CHANCE * by_noise))), 1)


def usual_scatter(frfs: WeightedFrfs, peaks: Sequence[Peak]) -> float:
    """Return the faint second singular value that the residues of all `peaks` have, or else 0.

    Hits that miss their points scatter the residues, and leave no misfit. That gives every pole
    about the same second value. Double modes give some poles a strong one, and the others none.
    """
    if len(peaks) < FEWEST_PEAKS or not _has_references(frfs):
        return 0
    found = (_singular_values(frfs, frfs.fit(peaks, k), peak) for k, peak in enumerate(peaks))
    seconds = [values[1] - by_noise for values, by_noise in found]
    lower, usual = np.quantile(seconds, [0.25, 0.5], method="lower")
    return float(usual) if 0 < usual < min(SPREAD * lower, MOST_SCATTER) else 0


def _has_references(frfs: WeightedFrfs) -> bool:
    """Tell whether the `frfs` have a block of at least two outputs by two inputs."""
    live = frfs.levels > 0
    return min(live[_complete_block(live)].shape) > 1


def _singular_values(frfs: WeightedFrfs, fit: Fit, peak: Peak) -> tuple[np.ndarray, float]:
    """Return the singular values of a `peak`'s residues, and the largest that noise would give.

    Both are shares of the first. Only the outputs or the inputs with all their responses take part.
    """
    live = frfs.levels > 0
    block = _complete_block(live)
    # Each row and each column may be scaled as a whole. Any other weighting would raise the rank.
    logs = np.log(frfs.levels[block])
    weights = np.exp(logs - logs.mean(axis=0) - logs.mean(axis=1, keepdims=True) + logs.mean())

    def as_matrix(residues: np.ndarray) -> np.ndarray:
        full = np.zeros(live.shape, complex)
        full[live] = residues
        matrix = full[block] * weights
        return matrix if len(matrix) >= len(matrix.T) else matrix.T

    matrix, pole, count = as_matrix(peak.combined(fit.residues)), peak.pole, len(peak.fitted)
    first = np.linalg.norm(matrix, 2) + TINY
    # The least error in the pole of a mode within this peak leaks that mode's shape into it.
    inside = count + np.flatnonzero(np.abs(fit.poles[count:] - pole) < -pole.real)
    if len(inside):
        shapes = [np.linalg.svd(as_matrix(fit.residues[k]), False)[0][:, 0] for k in inside]
        basis = np.linalg.qr(np.transpose(shapes))[0]
        matrix = matrix - basis @ (basis.conj().T @ matrix)
    variance = peak.combined(peak.combined(solve(fit.gram, np.eye(len(fit.gram))))).real
    spare = max(len(fit.target.lines) - len(fit.poles) - SMOOTH_TERMS, 1)
    early = frfs.envelope.early
    noise = early * fit.misfit / spare / live.sum() * np.mean(weights**2)
    by_noise = np.sqrt(variance * noise) * np.sqrt(matrix.shape).sum()
    return np.linalg.svd(matrix, compute_uv=False) / first, by_noise / first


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
