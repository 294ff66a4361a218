"""The H1 estimator for one force or several, with the coherence and the force spectrum."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import fft

from ...data import Halves
from ...errors import InputError, option

ALIKE = 0.01  # the least eigenvalue of the forces' correlation; at this, noise grows a hundredfold
EXCITED = 1e-4  # of the force's highest power
UNTOLD = 0.25  # a coherence that chance alone brings so high tells nothing


@dataclass(frozen=True)
class Estimate:
    frfs: np.ndarray  # (outputs, inputs, lines)
    coherence: np.ndarray  # (outputs, lines); with several forces, the multiple coherence
    force_power: np.ndarray  # (inputs, lines), the mean of |F|²
    response_power: np.ndarray  # (outputs, lines)
    averages: int
    halves: Halves | None = None

    def without_halves(self, obstacle: str) -> "Estimate":
        return replace(self, halves=Halves.refused(self.frfs, obstacle))

    @property
    def excited(self) -> np.ndarray:
        return _excited(self.force_power)

    @property
    def chance(self) -> float:
        """The coherence of any noise."""
        return len(self.force_power) / self.averages

    @property
    def explained(self) -> np.ndarray:
        """The share of each response's power that the forces account for, without an offset's."""
        power = self.response_power[:, 1:]
        total = np.maximum(power.sum(axis=1), np.finfo(float).tiny)
        return (self.coherence[:, 1:] * power).sum(axis=1) / total


def h1(segments: Iterable[np.ndarray], inputs: int, others: Iterable[np.ndarray] = ()) -> Estimate:
    """Estimate H = G_yf G_ff⁻¹ per line from segments (channels, samples), with forces first.

    G_yf is the sum of Y Fᴴ over the segments, and G_ff that of F Fᴴ. The coherence is the share of
    Σ |Y|² that H F accounts for (Bendat and Piersol, Random Data, chapters 6 and 7).
    `others` are further segments. They and the first ones also give the two `halves`.
    """
    a, b = _summed(segments, inputs), _summed(others, inputs)
    cross, power, count = a.cross + b.cross, a.power + b.power, a.segments + b.segments
    if count < inputs:
        cause = f"{inputs} forces need at least {inputs} averages, and there are {count}."
        raise InputError(f"{cause} Give more recordings, or lower {option('segment')}.")
    frfs, forces, responses = _frfs(cross, power[:inputs]), power[:inputs], power[inputs:]
    fitted = (frfs * cross[inputs:].conj()).sum(axis=1).real
    coherence = np.divide(fitted, responses, out=np.zeros_like(fitted), where=responses > 0)
    whole = Estimate(frfs, coherence.clip(0, 1), forces / count, responses / count, count)
    if count == 1:
        return whole
    if min(a.segments, b.segments) < inputs:
        return whole.without_halves("one half has fewer averages than forces")
    try:
        frfs = np.array([_frfs(half.cross, half.power[:inputs]) for half in (a, b)])
    except InputError:
        return whole.without_halves("one half does not separate the forces")
    return replace(whole, halves=Halves(whole.frfs, frfs, (a.segments, b.segments)))


class _Sums(NamedTuple):
    cross: np.ndarray  # (channels, inputs, lines)
    power: np.ndarray  # (channels, lines)
    segments: int


def _summed(segments: Iterable[np.ndarray], inputs: int) -> _Sums:
    cross, power, count = np.zeros(()), np.zeros(()), 0
    for segment in segments:
        spectra = fft.rfft(segment)
        cross = cross + spectra[:, None] * spectra[:inputs].conj()
        power, count = power + np.abs(spectra) ** 2, count + 1
    return _Sums(cross, power, count)


def _excited(power: np.ndarray) -> np.ndarray:
    return (power > EXCITED * power[:, 1:].max(axis=1, keepdims=True)).all(axis=0)


def _frfs(cross: np.ndarray, power: np.ndarray) -> np.ndarray:
    """Solve for the FRFs. Several forces are each scaled to 1, so that no unit matters."""
    if len(power) == 1:
        return np.divide(cross[1:], power[0], out=np.zeros_like(cross[1:]), where=power[0] > 0)
    sizes = np.sqrt(np.where(power > 0, power, 1))
    scaled = np.moveaxis(cross / sizes, 2, 0)
    correlation = scaled[:, : len(power)] / sizes.T[..., None]
    least = np.linalg.eigvalsh(correlation[_excited(power)])[:, 0]
    if not len(least) or np.median(least) < ALIKE:
        remedy = f"Drive them independently, or name the one that drives with {option('force')}."
        raise InputError(f"The forces are too alike to be separated, or one is dead. {remedy}")
    frfs = scaled[:, len(power) :] @ np.linalg.pinv(correlation, hermitian=True)
    return np.moveaxis(frfs, 0, 2) / sizes
