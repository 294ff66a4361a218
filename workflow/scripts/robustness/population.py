"""Whole tests drawn at random: a structure, a way to excite it, and noise in the time records.

The truth of a test is the same estimate from the records without their noise. So it includes what
a window or a short record does, and many records still ring at their end. A random force leaves a
random error of leakage, which is noise too, so its truth is what endless averaging would give.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.signal import fftconvolve, get_window

# Each is drawn evenly in its logarithm.
MODES, DAMPING, LINES = (3, 150), (4e-4, 0.04), (400, 1600)
RESPONSES, FILMED_POINTS = (1, 120), (30, 120)
NOISE = 0.01, 0.6  # its rms at the median line, over the median magnitude of the FRFs
CROWDING = 0.5, 2  # the exponent on evenly spread frequencies: above 1, modes crowd at the bottom
SAMPLES_PER_LINE = 2.56  # as in most analysers
KINDS = (
    "one hit",
    "several hits",
    "fading force",
    "windowed hit",
    "padded hit",
    "random force",
    "bursts",
    "camera",
)


@dataclass(frozen=True)
class DrawnTest:
    """One draw. `truth` and `noisy` are (outputs, inputs, lines); the others describe it.

    The `poles` are in lines from 0 Hz, as are the `numbers` of the lines. `peaks` has each mode's
    own height as an rms over the responses. The record tells lines apart that are `blur` apart.
    """

    kind: str
    modes: int
    damping: float
    noise: float
    truth: np.ndarray
    noisy: np.ndarray
    numbers: np.ndarray
    poles: np.ndarray
    peaks: np.ndarray
    blur: float


def draw_test(seed: int, number: int) -> DrawnTest:
    """Draw the test of this `number`. It does not depend on how many others are drawn."""
    rng, kind = np.random.default_rng([seed, number]), KINDS[number % len(KINDS)]
    modes, lines = (round(_log_uniform(rng, *each)) for each in (MODES, LINES))
    damping, noise = _log_uniform(rng, *DAMPING), _log_uniform(rng, *NOISE)
    responses = round(_log_uniform(rng, *(FILMED_POINTS if kind == "camera" else RESPONSES)))
    inputs = 1 if kind == "camera" else min(rng.choice([1, 1, 2, 3]), responses)
    samples, first = 2 * round(SAMPLES_PER_LINE * lines / 2), rng.choice([0, 1, 10, lines // 10])

    top = lines / samples  # in cycles per sample; a few modes lie above it
    places = rng.uniform(0, 1, modes) ** _log_uniform(rng, *CROWDING)
    natural = 2 * np.pi * top * (0.02 + 1.06 * np.sort(places))
    poles = natural * (1j - damping * rng.lognormal(0, 0.4, modes))
    sensed = _shapes(rng, responses // inputs, modes, smooth=kind == "camera")
    derivative = 0 if kind == "camera" else rng.choice([0, 1, 2, 2])
    time = np.arange(2 * samples if kind in ("random force", "bursts") else samples)
    decays = (poles[:, None] ** derivative * np.exp(np.outer(poles, time))).imag / natural[:, None]
    decays[:, 0] = decays[:, 0] / 2 + (derivative == 2)  # an accelerance starts with a pulse

    plan = _Plan.of(kind, samples, top, rng)
    impulses = (residues := sensed * rng.normal(size=(inputs, 1, modes))) @ decays
    tests = [plan.spectra(each, rng) for each in impulses]
    force, response, of_force, of_response = np.stack(tests, axis=3)[..., first : lines + 1]
    truth = _h1(force, response)
    unscaled = np.sqrt(np.median(np.abs(_h1(force, of_response)) ** 2) / np.log(2))
    gain = noise * np.median(np.abs(truth)) / unscaled
    noisy = _h1(force + of_force, response + gain * of_response)
    if plan.pulse is None:
        truth = plan.endlessly_averaged(impulses.swapaxes(0, 1))[..., first : lines + 1]
    in_lines, weights = poles * samples / (2 * np.pi), plan.lag_weights()
    own = np.abs(fft.rfft(decays[:, :samples] * weights))[
        np.arange(modes), in_lines.imag.round().astype(int)
    ]
    peaks, numbers = (
        own * np.sqrt(np.square(residues).mean(axis=(0, 1))),
        np.arange(first, lines + 1),
    )
    facts = numbers, in_lines, peaks, samples / weights.sum()
    return DrawnTest(kind, modes, damping, noise, truth, noisy, *facts)


@dataclass(frozen=True)
class _Plan:
    """How one test is run.

    `pulse` is a hammer's force, or None for a shaker, which drives where `gate` is set. `window`
    and `gate` are (samples,). `force_noise` is a share of the force's spectrum at 0 Hz.
    """

    pulse: np.ndarray | None
    gate: np.ndarray
    window: np.ndarray
    averages: int
    force_noise: float

    @classmethod
    def of(cls, kind: str, samples: int, top: float, rng: np.random.Generator) -> "_Plan":
        time = np.arange(samples) / samples
        window, gate, averages = np.ones(samples), np.ones(samples), 1
        force_noise = rng.choice([0, _log_uniform(rng, 1e-4, 3e-3)])
        if kind == "random force":
            return cls(
                None, gate, get_window("hann", samples), int(rng.integers(8, 30)), force_noise
            )
        if kind == "bursts":
            gate = gate * (time < rng.uniform(0.3, 0.8))
            return cls(None, gate, window, int(rng.integers(4, 12)), force_noise)
        if kind == "several hits":
            averages = int(rng.integers(2, 6))
        elif kind == "windowed hit":
            window = _log_uniform(rng, 0.01, 0.3) ** time
        elif kind == "padded hit":
            window = window * (time < 1 / rng.uniform(1.5, 4))
        # A bell whose spectrum has fallen to this share at the top of the band.
        left = _log_uniform(rng, *((0.01, 0.2) if kind == "fading force" else (0.25, 0.9)))
        lead = rng.uniform(0.01, 0.06) * np.count_nonzero(window)
        cycles = fft.rfftfreq(samples)
        pulse = fft.irfft(
            left ** ((cycles / top) ** 2) * np.exp(-2j * np.pi * cycles * round(lead))
        )
        return cls(pulse, gate, window, averages, force_noise)

    def spectra(self, impulses: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Return the spectra of force, response and their noises, as (4, averages, outputs, lines).

        `impulses` (outputs, samples) are the impulse responses. The response's noise has no scale.
        """
        samples = len(self.window)
        if self.pulse is None:
            # A windowed force overlaps by half. The first two frames let the response build up.
            hop = samples if self.gate.min() == 0 else samples // 2
            starts = 2 * samples + hop * np.arange(self.averages)
            force = rng.normal(size=starts[-1] + samples) / np.sqrt(samples)
            force *= np.resize(self.gate, len(force))
            response = fftconvolve(force[None], impulses, axes=1)[:, : len(force)]
        else:  # the structure comes to rest before each hit
            starts = samples * np.arange(self.averages)
            force = np.tile(self.pulse, self.averages)
            response = np.tile(fftconvolve(self.pulse[None], impulses)[:, :samples], self.averages)
        of_force = self.force_noise / np.sqrt(samples) * rng.normal(size=len(force))
        records = force[None], response, of_force[None], rng.normal(size=response.shape)
        frames = np.add.outer(starts, np.arange(samples))
        spectra = (fft.rfft(each[:, frames] * self.window).swapaxes(0, 1) for each in records)
        return np.array(np.broadcast_arrays(*spectra))

    def endlessly_averaged(self, impulses: np.ndarray) -> np.ndarray:
        """Return the FRFs (…, lines) that a shaker test of `impulses` (…, samples) tends to."""
        return fft.rfft(impulses[..., : len(self.window)] * self.lag_weights())

    def lag_weights(self) -> np.ndarray:
        """Return how far the windows on force and response overlap at each lag."""
        driven = self.window * (self.gate if self.pulse is None else self.pulse**2)
        overlap = fftconvolve(self.window, driven[::-1])[len(self.window) - 1 :]
        return overlap / (driven @ self.window)


def _h1(force: np.ndarray, response: np.ndarray) -> np.ndarray:
    """Average spectra (averages, …) into FRFs."""
    return (force.conj() * response).sum(axis=0) / (np.abs(force) ** 2).sum(axis=0)


def _shapes(rng: np.random.Generator, points: int, modes: int, smooth: bool) -> np.ndarray:
    """Return shapes (points, modes): waves along a line for a camera, and else random ones."""
    if not smooth:
        return rng.normal(size=(points, modes))
    waves = np.pi * np.outer(np.linspace(0, 1, points), 1.5 * np.sqrt(np.arange(1, modes + 1)))
    return np.cos(waves + rng.uniform(0, np.pi, modes))


def _log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return low * (high / low) ** rng.random()
