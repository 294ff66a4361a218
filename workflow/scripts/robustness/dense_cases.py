"""Seeded systems that no modal fit describes, since their responses last for much of the record."""

from collections.abc import Callable

import numpy as np
from scipy.signal import zoom_fft

from prank import Dataset
from prank.models import superpose
from workflow.scripts.robustness import records

HERTZ = np.arange(100.0, 1700)  # so the record lasts for one second
RATE = 5000  # samples per second of a simulated impulse response
DECAY = 50, 250  # the range of the decibels by which a response falls within the record


def reverberant(responses: int, rng: np.random.Generator) -> records.Frfs:
    """A room: the direct sound, and then a diffuse tail whose treble dies sooner than its bass."""
    time, decay = np.arange(2 * RATE) / RATE, _log_uniform(rng, *DECAY)
    since = time - rng.integers(RATE // 50, size=(responses, 1)) / RATE
    tails = rng.normal(size=(2, *since.shape)) * (since > 0)
    tails *= 10 ** (-decay / 20 * np.array([1, 1.5])[:, None, None] * since)
    tails += (since == 0) * np.linalg.norm(tails, axis=2, keepdims=True) * rng.uniform(0, 1.5)

    def frfs(hertz: np.ndarray) -> np.ndarray:
        bass, treble = zoom_fft(tails, hertz[[0, -1]], len(hertz), fs=RATE, endpoint=True)
        share = np.minimum(hertz / HERTZ[-1], 1)
        return ((1 - share) * bass + share * treble)[:, None]

    return frfs


def echoes(responses: int, rng: np.random.Generator) -> records.Frfs:
    """A duct or a cable: each response has 30 reflections of its own, which fade by 40 dB."""
    shares = rng.random((responses, 1, 30))
    sizes, delays = rng.normal(size=shares.shape) * 0.01**shares, shares * rng.uniform(0.3, 0.8)
    return lambda hertz: sizes @ np.exp(-2j * np.pi * delays.mT * hertz)


def overlapping_modes(responses: int, rng: np.random.Generator) -> records.Frfs:
    """A vehicle's body: 300 to 1000 evenly spread modes, damped by 0.5 to 2 %."""
    natural = rng.uniform(0.01, 1.1, rng.integers(300, 1000)) * HERTZ[-1]
    return _modal(responses, natural, _log_uniform(rng, 0.005, 0.02), rng)


def modal_to_dense(responses: int, rng: np.random.Generator) -> records.Frfs:
    """A cabin: the count of modes grows with the fourth power of the frequency, to 1500."""
    natural = ((np.arange(1500) + rng.random(1500)) / 1500) ** (1 / 4) * 1.1 * HERTZ[-1]
    half_width = _log_uniform(rng, *DECAY) / (40 * np.pi * np.log10(np.e))
    return _modal(responses, natural, half_width / natural, rng)


def _modal(
    responses: int, natural: np.ndarray, damping: np.ndarray | float, rng: np.random.Generator
) -> records.Frfs:
    ratios = damping * rng.lognormal(0, 0.2, len(natural))
    sensed, forced = np.split(rng.normal(size=(responses + 1, len(natural))), [responses])
    return lambda hertz: superpose(sensed, forced, natural, ratios, hertz, True)


def _log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return low * (high / low) ** rng.random()


KINDS: dict[str, Callable[[int, np.random.Generator], records.Frfs]] = {
    each.__name__: each for each in (reverberant, echoes, overlapping_modes, modal_to_dense)
}


def make_dense_case(
    kind: str, responses: int, level: float, seed: list[int], record: str | None = None
) -> tuple[Dataset, Dataset]:
    """Return the truth and the noisy data, with noise of `level` times the median magnitude.

    The noise is added to the lines, or to simulated time records of the kind `record`.
    """
    rng = np.random.default_rng(seed)
    frfs = KINDS[kind](responses, rng)
    truth = frfs(HERTZ)
    noise = level * np.median(np.abs(truth))
    if record:
        truth, noisy = records.estimate(frfs, HERTZ, record, noise, rng)
    else:
        noisy = truth + noise * rng.normal(size=(*truth.shape, 2)) @ [1, 1j] / np.sqrt(2)
    return Dataset(truth, HERTZ), Dataset(noisy, HERTZ)
