"""The steps of the filter in order, for one group of responses that is held in memory.

Large arrays are in single precision, which halves time and memory. Only the removed part passes
through them, so data that is kept loses no digit.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..core import Plan, Principal, blocks, spread
from ..data import CACHED_ENTRIES, power
from ..noise import Padding, find_noise, find_padding, runs_backwards
from .model import fit_model
from .neighbours import Neighbours
from .outliers import Outliers
from .residual import structured_part
from .uncertainty import filtered_variance, shared_variances


@dataclass(frozen=True)
class NoisePart:
    """The noise that the filter takes from FRFs, and what it found on the way."""

    removed: np.ndarray  # (responses, lines): the part that is noise
    variance: np.ndarray  # (responses, lines): the expected squared error of what is left
    principal: Principal  # the PRFs of the whitened data
    spikes: np.ndarray  # (removed peaks, 3): the response, the line, and the power over the noise


def adapt(
    responses: np.ndarray, places: np.ndarray, plan: Plan
) -> tuple[np.ndarray, np.ndarray, Principal, np.ndarray]:
    """Filter the nonzero FRFs `responses` (responses, lines).

    `places` has their numbers in a set with `plan.inputs`, where the input runs fastest.
    Returns the filtered FRFs, the rms error of each value, and the `principal` and the `spikes`
    of a `NoisePart`. The spikes name their response by its place.
    """
    scales = np.abs(responses).max(axis=1, keepdims=True)
    data = np.divide(responses, scales, out=np.empty(responses.shape, np.complex64))
    if mirrored := runs_backwards(data):
        np.conjugate(data, out=data)
    if padding := find_padding(data):
        data = padding.cut(data)
    found = separate(data, places % plan.inputs, Neighbours.of(scales, places, plan.inputs), plan)
    if padding:
        found = _padded_again(found, padding)
    if mirrored:
        np.conjugate(found.removed, out=found.removed)
    found.spikes[:, 0] = places[found.spikes[:, 0].astype(int)]
    filtered = found.removed * -scales
    filtered += responses
    errors = np.sqrt(found.variance, out=found.variance) * scales
    return filtered, errors, found.principal, found.spikes


def separate(data: np.ndarray, inputs: np.ndarray, neighbours: Neighbours, plan: Plan) -> NoisePart:
    """Separate `data` (responses, lines) from its noise. `inputs` has each response's input."""
    noise = find_noise(data, inputs, plan.threads)
    outliers = Outliers.find(data, noise, inputs)
    fitted, principal = fit_model(outliers.despiked(data), noise, outliers, neighbours, plan)
    outliers = outliers.judged(data, fitted.model, noise)
    shared = shared_variances(data, fitted, noise, outliers.factors(slice(0, len(data))), inputs)

    # Each block of the model is replaced by what is removed, which saves an array.
    removed, variance = fitted.model, fitted.variance

    def finish(rows: slice) -> None:
        model, factors, level = fitted.model[rows], outliers.factors(rows), noise.variance(rows)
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

    parts = blocks(len(data), CACHED_ENTRIES // data.shape[1])
    list(spread(finish, parts, plan.threads, "Residual"))
    spikes = outliers.removed_peaks(data, removed, noise.early)
    return NoisePart(removed, variance, principal, spikes)


def _padded_again(found: NoisePart, padding: Padding) -> NoisePart:
    spikes = found.spikes.copy()
    spikes[:, 1] = np.round(spikes[:, 1] * padding.factor)
    principal = replace(found.principal, vectors=padding.restore(found.principal.vectors))
    removed, variance = padding.restore(found.removed), padding.stretch(found.variance)
    return NoisePart(removed, variance, principal, spikes)
