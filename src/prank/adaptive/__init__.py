"""Our own filter, as docs/adaptive.md describes it.

It fits resonances with shared poles, weighted by the local noise, and then gives back whatever
the fit left out that is not noise.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.special import exprel

from ..noise import bursts, clipped_mean, noise_floor, roughness
from ..plan import Plan
from ..prf import Principal, truncate
from ..selectors import Threshold
from .basis import SMOOTH_TERMS
from .patches import early_excess, runs_backwards, structured_part
from .poles import Fit, find_poles
from .residues import weighted_fit

FEWEST_LINES = 32
ROUNDS = 2
MOST_PRFS = 40
CLOSE_ENOUGH = 0.003  # no effort goes into fitting a response closer than this share of its size
SHARP = 3  # a resonance narrower than so many lines is as rough as noise


@dataclass(frozen=True)
class Noise:
    """Variances for each response and line."""

    floor: np.ndarray
    bursts: np.ndarray  # the factor on the floor
    early: float  # the factor on both, for what happens early in the record

    @classmethod
    def of(cls, residual: np.ndarray, inputs: np.ndarray, order: int = 2) -> "Noise":
        rough = roughness(residual, order)
        floor = noise_floor(rough)
        factor = bursts(rough / floor, inputs)
        return cls(floor, factor, early_excess(residual / np.sqrt(floor * factor)))

    @property
    def variance(self) -> np.ndarray:
        return self.early * self.floor * self.bursts


def adapt(responses: np.ndarray, inputs: np.ndarray, plan: Plan) -> tuple[np.ndarray, Principal]:
    """Filter nonzero FRFs (responses, lines). `inputs` tells which of them share a force."""
    scales = np.abs(responses).max(axis=1, keepdims=True)
    data = responses / scales
    if mirrored := runs_backwards(data):
        data = data.conj()
    noise = Noise.of(data, inputs, order=4)
    tolerance = CLOSE_ENOUGH**2 * uniform_filter1d(np.abs(data) ** 2, 3).clip(0)
    model, poles = _without_spikes(data), np.empty(0, complex)
    for _ in range(ROUNDS):
        variance = noise.variance + tolerance
        principal, weights = _principal_responses(data, model, variance, noise.early, plan)
        fit = find_poles(_to_unit_noise(principal, weights, poles, noise.early), weights, poles)
        model, poles = weighted_fit(data, fit.basis, variance), fit.poles
        noise = Noise.of(data - model, inputs)
    filtered = model + _not_noise(data - model, model, poles, noise)
    return scales * (filtered.conj() if mirrored else filtered), principal


def _without_spikes(data: np.ndarray) -> np.ndarray:
    """The median of each three neighbouring lines."""
    parts = np.pad(data, [(0, 0), (1, 1)], "edge").view(float)
    before, here, after = parts[:, :-4], parts[:, 2:-2], parts[:, 4:]
    return here.clip(np.minimum(before, after), np.maximum(before, after)).view(complex)


def _principal_responses(
    data: np.ndarray, model: np.ndarray, variance: np.ndarray, early: float, plan: Plan
) -> tuple[Principal, np.ndarray]:
    """The PRFs of the whitened data, and the weights on its lines.

    Only a weight per response times a weight per line keeps the poles shared. Where the noise
    is higher than such a product allows for, the data is drawn towards the model.
    """
    logs = np.log(variance)
    per_line = logs.mean(axis=0)
    product = np.outer(np.exp(logs.mean(axis=1) - per_line.mean()), np.exp(per_line))
    tamed = model + (data - model) * np.sqrt(np.minimum(2 * product / variance, 1))
    average = exprel(-2 * np.log(early))  # of a noise that decays, over its value at the start
    edge = Threshold(1.02 * np.sqrt(average) * (np.sqrt(data.shape[0]) + np.sqrt(data.shape[1])))
    principal = truncate(tamed / np.sqrt(product), replace(plan, domain="time", prf=edge))
    return principal, np.exp(-per_line / 2)


def _to_unit_noise(
    principal: Principal, weights: np.ndarray, poles: np.ndarray, early: float
) -> np.ndarray:
    """Noise that the responses share, such as that of the force, piles up in a few PRFs."""
    prfs = principal.vectors[:MOST_PRFS]
    rest = Fit(prfs, weights, poles, np.arange(SMOOTH_TERMS)).residual
    rough = roughness(rest / weights, 2) * weights**2
    return prfs / np.sqrt(np.maximum(early * clipped_mean(rough), 1))


def _not_noise(
    residual: np.ndarray, model: np.ndarray, poles: np.ndarray, noise: Noise
) -> np.ndarray:
    deviation = np.sqrt(noise.variance)
    smooth = deviation * structured_part(residual / deviation)
    # At a sharp peak, a misfit cannot be told from a spike. There the measurement is trusted.
    sharp = poles[poles.real > -SHARP, None]
    at_peak = (np.abs(np.arange(model.shape[1]) - sharp.imag) < 2 - 2 * sharp.real).any(axis=0)
    return np.where(
        at_peak & (noise.bursts > 1) & (np.abs(residual) < 2 * np.abs(model)), residual, smooth
    )
