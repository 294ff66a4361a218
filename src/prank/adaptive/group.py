"""The steps of the filter in order, for one group of responses that is held in memory.

Only the removed part passes through the quicker single precision, so what is kept loses no digit.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..core import Plan, Principal, blocks, spread
from ..data import CACHED_ENTRIES, SAMPLED, power
from ..noise import SELDOM, Noise, Survey, chance_level, survey
from .dense import replace_poor_fit
from .guard import allowed_share
from .model import fit_model
from .neighbours import Neighbours
from .residual import structured_part
from .spikes import steady_peaks
from .uncertainty import FittedFrfs, shared_variances


class Adapted(NamedTuple):
    """A group of FRFs after the filter."""

    frfs: np.ndarray  # (responses, lines)
    errors: np.ndarray  # (responses, lines): the expected rms error of each value
    principal: Principal  # the PRFs of the whitened data
    peaks: np.ndarray  # (steady peaks, 4): response, line, power over the noise, and 1 if removed
    noise: Survey  # of the FRFs before the filter


def adapt(
    responses: np.ndarray,
    places: np.ndarray,
    plan: Plan,
    coherence: np.ndarray | None,
    geometry: np.ndarray | None,
) -> Adapted:
    """Filter the nonzero FRFs `responses` (responses, lines).

    `places` has their numbers in a set with `plan.inputs`, where the input runs fastest. The
    peaks name their response by its place. `coherence` is a stored one, in the shape of the FRFs.
    `geometry` (responses, 4) has their positions and kinds, if those are known.
    """
    inputs = places % plan.inputs
    found = survey(responses, inputs, plan.threads, coherence)
    data, noise = found.frfs.copy(), found.noise
    peaks = steady_peaks(data, noise)
    data[peaks.responses, peaks.lines] -= peaks.heights  # so that no fit rings around them
    neighbours = Neighbours.of(found.scales, places, plan.inputs, geometry)
    fitted, principal = fit_model(data, noise, neighbours, plan)
    removed, variance = _noise_part(data, fitted, noise, inputs, plan.threads)

    # Nobody measures only noise. If no more is left than a few chance peaks, it was a slow decay.
    chance = 3 * len(data) * chance_level(len(data), SELDOM)
    if (power(data - removed) / noise.variance).sum() < chance:
        noise.undecided[:] = True
    for rows in blocks(len(data), SAMPLED):
        arrays = removed[rows], variance[rows], noise.variance[rows]
        share = allowed_share(*arrays, noise.envelope, data.size)
        share[noise.undecided[rows]] = 0
        removed[rows] *= share
        variance[rows] += (1 - share) * (noise.variance[rows] - variance[rows]).clip(0)
    is_spike = peaks.is_spike & ~noise.undecided[peaks.responses, peaks.lines]
    removed[peaks.responses, peaks.lines] += peaks.heights * is_spike

    if found.padding:
        principal = replace(principal, vectors=found.padding.restore(principal.vectors))
    filtered = found.restored(removed) * -found.scales
    filtered += responses
    variance = found.stretched(variance)
    errors = np.sqrt(variance, out=variance) * found.scales
    named = places[peaks.responses], np.round(peaks.lines * found.padded), peaks.excess, is_spike
    return Adapted(filtered, errors, principal, np.column_stack(named), found)


def _noise_part(
    data: np.ndarray, fitted: FittedFrfs, noise: Noise, inputs: np.ndarray, threads: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return the noise in `data` (responses, lines), and the variance of what is left of it."""
    of_force, of_model = shared_variances(data, fitted, noise, inputs)
    # Each block of the model is replaced by what is removed, which saves an array.
    removed, variance = fitted.model, fitted.variance

    def finish(rows: slice) -> None:
        size, deviation = power(fitted.model[rows]), np.sqrt(noise.variance[rows])
        residual = data[rows] - fitted.model[rows]
        structure = deviation * structured_part(residual / deviation, noise.envelope)
        removed[rows] = residual - structure
        left = variance[rows] + size * of_model[inputs[rows]] + power(structure)
        variance[rows] = np.minimum(left, noise.variance[rows] + size * of_force[inputs[rows]])

    list(spread(finish, blocks(len(data), CACHED_ENTRIES // data.shape[1]), threads, "Residual"))
    for rows in blocks(len(data), SAMPLED):
        arrays = data[rows], removed[rows], variance[rows], noise.variance[rows]
        replace_poor_fit(*arrays, noise.envelope)
    return removed, variance
