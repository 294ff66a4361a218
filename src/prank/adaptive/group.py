"""The steps of the filter in order, for one group of responses that is held in memory.

Large arrays are in single precision, which halves time and memory. Only the removed part passes
through them, so data that is kept loses no digit.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..core import Plan, Principal, blocks, spread
from ..data import CACHED_ENTRIES, SAMPLED, power
from ..noise import Noise, Survey, survey
from .dense import replace_poor_fit
from .model import fit_model
from .neighbours import Neighbours
from .outliers import Outliers
from .residual import structured_part
from .uncertainty import FittedFrfs, filtered_variance, shared_variances


class Adapted(NamedTuple):
    """A group of FRFs after the filter."""

    frfs: np.ndarray  # (responses, lines)
    errors: np.ndarray  # (responses, lines): the expected rms error of each value
    principal: Principal  # the PRFs of the whitened data
    spikes: np.ndarray  # (removed peaks, 3): the response, the line, and the power over the noise
    noise: Survey  # of the FRFs before the filter


def adapt(
    responses: np.ndarray, places: np.ndarray, plan: Plan, coherence: np.ndarray | None
) -> Adapted:
    """Filter the nonzero FRFs `responses` (responses, lines).

    `places` has their numbers in a set with `plan.inputs`, where the input runs fastest. The
    spikes name their response by its place. `coherence` is a stored one, in the shape of the FRFs.
    """
    inputs = places % plan.inputs
    found = survey(responses, inputs, plan.threads, coherence)
    data, noise = found.frfs, found.noise
    outliers = Outliers.find(data, noise, inputs)
    neighbours = Neighbours.of(found.scales, places, plan.inputs)
    fitted, principal = fit_model(outliers.despiked(data), noise, outliers, neighbours, plan)
    outliers = outliers.judged(data, fitted.model, noise)
    removed, variance = _noise_part(data, fitted, noise, outliers, inputs, plan.threads)

    for rows in blocks(len(data), SAMPLED):
        arrays = data[rows], removed[rows], variance[rows]
        replace_poor_fit(*arrays, noise, rows, outliers.factors(rows))
    removed[noise.undecided] = 0
    np.copyto(variance, noise.variance, where=noise.undecided)

    spikes = outliers.removed_peaks(data, removed, noise.early)
    spikes[:, 0] = places[spikes[:, 0].astype(int)]
    spikes[:, 1] = np.round(spikes[:, 1] * found.padded)
    if found.padding:
        principal = replace(principal, vectors=found.padding.restore(principal.vectors))
    filtered = found.restored(removed) * -found.scales
    filtered += responses
    variance = found.stretched(variance)
    errors = np.sqrt(variance, out=variance) * found.scales
    return Adapted(filtered, errors, principal, spikes, found)


def _noise_part(
    data: np.ndarray,
    fitted: FittedFrfs,
    noise: Noise,
    outliers: Outliers,
    inputs: np.ndarray,
    threads: int,
) -> tuple[np.ndarray, np.ndarray]:
    """Return the noise in `data` (responses, lines), and the variance of what is left of it."""
    shared = shared_variances(data, fitted, noise, outliers.factors(slice(0, len(data))), inputs)
    # Each block of the model is replaced by what is removed, which saves an array.
    removed, variance = fitted.model, fitted.variance

    def finish(rows: slice) -> None:
        model, factors = fitted.model[rows], outliers.factors(rows)
        level = noise.rough[rows] / noise.envelope.rough_share
        residual, deviation = data[rows] - model, np.sqrt(level)
        structure = structured_part(residual / (deviation * np.sqrt(factors)), noise.envelope)
        structure[:, noise.unexcited] = 0
        taken = outliers.sparing(residual - deviation * structure, deviation, rows)
        variance[rows] += power(model) * shared.in_model[inputs[rows]]
        of_force = power(model) * shared.in_data[inputs[rows]]
        variance[rows] = filtered_variance(
            variance[rows], residual, taken, level, level * factors, of_force, noise.envelope
        )
        removed[rows] = taken

    list(spread(finish, blocks(len(data), CACHED_ENTRIES // data.shape[1]), threads, "Residual"))
    return removed, variance
