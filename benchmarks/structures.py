"""Simulated structures whose modes are hard to find, and the score of what a search finds."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import signal
from scipy.optimize import curve_fit, linear_sum_assignment

from prank import Dataset
from prank.models.systems import superpose

NOISE = 0.003, 0.05  # the range of the noise's rms, over the median size of the FRFs
SAME_FREQUENCY, SAME_DAMPING, SAME_SHAPE = 0.5, 0.2, 0.95  # half-widths, a share, and a MAC


@dataclass(frozen=True)
class Structure:
    """A simulated test: `noisy` and `exact` FRFs, and modes with `shapes` (outputs, modes)."""

    noisy: Dataset
    exact: np.ndarray
    frequency: np.ndarray
    damping: np.ndarray
    shapes: np.ndarray

    def matched(self, frequency: np.ndarray, damping: np.ndarray, shapes: np.ndarray) -> int:
        """Count the true modes that are among those given. Each given one is used only once.

        A shape is compared with the plane of the true modes that are too close to tell apart.
        """
        fits = np.zeros((len(self.frequency), len(frequency)), bool)
        for k, (natural, ratio) in enumerate(zip(self.frequency, self.damping, strict=True)):
            reach = SAME_FREQUENCY * ratio * natural
            plane = np.linalg.qr(self.shapes[:, np.abs(self.frequency - natural) < reach])[0]
            macs = (np.linalg.norm(plane.T @ shapes, axis=0) / np.linalg.norm(shapes, axis=0)) ** 2
            is_close = np.abs(frequency - natural) < reach
            fits[k] = is_close & (np.abs(damping / ratio - 1) < SAME_DAMPING) & (macs > SAME_SHAPE)
        return int(fits[linear_sum_assignment(fits, maximize=True)].sum())


def simulate(kind: str, seed: int) -> Structure:
    """Draw a structure of one of the `KINDS`, with its form of FRF and its level of noise."""
    return KINDS[kind](np.random.default_rng([seed, *kind.encode()]))


def _many(rng: np.random.Generator) -> Structure:
    """Sixty lightly damped modes, with two references."""
    damping = rng.uniform(0.002, 0.005, 60)
    return _from_lines(rng, _spread(rng, 60, 1600), damping, (8, 2), np.linspace(0, 1600, 3201))


def _overlapping(rng: np.random.Generator) -> Structure:
    """Thirty modes with one reference. The highest are less than a peak's width apart."""
    damping = rng.uniform(0.015, 0.025, 30)
    return _from_lines(rng, _spread(rng, 30, 600), damping, (16, 1), np.linspace(0, 600, 961))


def _double(rng: np.random.Generator) -> Structure:
    """Two single modes and four pairs, up to a peak's width apart, with three references."""
    natural, damping = _spread(rng, 6, 800), rng.uniform(0.005, 0.02, 6)
    twins = rng.permutation(6)[:4]
    gaps = np.array([0, 0, rng.uniform(0, 0.5), rng.uniform(0.5, 2)]) * damping[twins]
    natural, damping = np.r_[natural, natural[twins] * (1 + gaps)], np.r_[damping, damping[twins]]
    return _from_lines(rng, natural, damping, (16, 3), np.linspace(0, 800, 801))


def _damped(rng: np.random.Generator) -> Structure:
    """Three modes of a suspension, damped by up to 30 %, below three elastic ones."""
    natural = np.array([3, 6, 12, 35, 70, 130]) * rng.uniform(0.85, 1.15, 6)
    damping = np.r_[rng.uniform(0.08, 0.3, 3), rng.uniform(0.005, 0.03, 3)]
    return _from_lines(rng, natural, damping, (5, 3), np.linspace(0, 200, 801))


def _roving(rng: np.random.Generator) -> Structure:
    """Six modes, whose poles a sensor's mass lowers by up to three half-widths where it sits."""
    natural, damping, hertz = (
        _spread(rng, 6, 1000),
        rng.uniform(1e-3, 4e-3, 6),
        np.arange(3201) / 3.2,
    )
    shapes, forced = rng.normal(size=(9, 6)), _participations(rng, 1, 6)
    loads = shapes**2 / (shapes**2).max(axis=0) * rng.uniform(0.3, 3, 6) * damping
    rows = [
        superpose(shape[None], forced, 2 * np.pi * natural * (1 - load), damping, 2 * np.pi * hertz)
        for shape, load in zip(shapes, loads, strict=True)
    ]
    exact = np.vstack(rows) * -((2 * np.pi * hertz) ** 2)
    mean = natural * (1 - np.average(loads, axis=0, weights=shapes**2))
    return Structure(Dataset(_with_noise(rng, exact), hertz), exact, mean, damping, shapes)


def _uneven(rng: np.random.Generator) -> Structure:
    """The time records of a hit on four modes, whose damping falls by up to half as they decay."""
    natural, damping, time = (
        _spread(rng, 4, 400),
        rng.uniform(0.01, 0.03, 4),
        np.arange(4096) / 1024,
    )
    shapes = rng.normal(size=(rng.integers(1, 5), 4))
    rates, extra = (2 * np.pi * natural * damping)[:, None], rng.uniform(0.3, 1, (4, 1))
    # This solves da/dt = −rate · (1 + extra · a) · a, as a drag gives.
    amplitudes = np.exp(-rates * time) / (1 + extra * (1 - np.exp(-rates * time)))
    motion = shapes @ (amplitudes * np.sin(2 * np.pi * natural[:, None] * time))
    noise = _noise_level(rng) * motion.std() * rng.normal(size=motion.shape)
    noisy, exact = (np.fft.rfft(each)[:, None] for each in (motion + noise, motion))
    # The true damping is taken to be that of the exponential which fits the decay best.
    starts = zip(amplitudes, rates[:, 0], strict=True)
    best = [curve_fit(_decay, time, each, (1, rate))[0][1] for each, rate in starts]
    mean = np.array(best) / (2 * np.pi * natural)
    return Structure(Dataset(noisy, np.arange(2049) / 4), exact, natural, mean, shapes)


def _decay(time: np.ndarray, size: float, rate: float) -> np.ndarray:
    return size * np.exp(-rate * time)


def _random_force(rng: np.random.Generator) -> Structure:
    """Twenty modes under a random force, as the H1 of Hann segments of noisy time records."""
    natural, damping = 60 + _spread(rng, 20, 440), rng.uniform(0.015, 0.025, 20)
    shapes, forced, force = (
        rng.normal(size=(8, 20)),
        _participations(rng, 1, 20),
        rng.normal(size=2**16),
    )

    def frfs(hertz: np.ndarray) -> np.ndarray:
        return superpose(shapes, forced, 2 * np.pi * natural, damping, 2 * np.pi * hertz, True)

    motion = np.fft.irfft(frfs(np.fft.rfftfreq(len(force), 1 / 1024)) * np.fft.rfft(force))
    motion += 3 * _noise_level(rng) * motion.std() * rng.normal(size=motion.shape)
    hertz, cross = signal.csd(force, motion, fs=1024, nperseg=4096)
    noisy = Dataset(cross / signal.welch(force, fs=1024, nperseg=4096)[1], hertz)
    return Structure(noisy, frfs(hertz), natural, damping, shapes)


def _from_lines(
    rng: np.random.Generator,
    natural: np.ndarray,
    damping: np.ndarray,
    size: tuple[int, int],
    hertz: np.ndarray,
) -> Structure:
    """Give modes random shapes over `size` outputs and inputs, and add noise to their FRFs."""
    shapes, omega = rng.normal(size=(size[0], len(natural))), 2 * np.pi * hertz
    forced = _participations(rng, size[1], len(natural))
    exact = superpose(shapes, forced, 2 * np.pi * natural, damping, omega)
    exact *= (1j * omega) ** rng.integers(3)
    return Structure(Dataset(_with_noise(rng, exact), hertz), exact, natural, damping, shapes)


def _spread(rng: np.random.Generator, count: int, top: float) -> np.ndarray:
    """Return frequencies below `top`, each within 0.3 of a spacing of an even grid."""
    return (np.arange(1, count + 1) + rng.uniform(-0.3, 0.3, count)) * top / (count + 1.5)


def _participations(rng: np.random.Generator, inputs: int, modes: int) -> np.ndarray:
    """Return shapes at the inputs, none of which lies at a node."""
    return rng.choice([-1, 1], (inputs, modes)) * rng.uniform(0.2, 1.5, (inputs, modes))


def _noise_level(rng: np.random.Generator) -> float:
    return float(np.exp(rng.uniform(*np.log(NOISE))))


def _with_noise(rng: np.random.Generator, exact: np.ndarray) -> np.ndarray:
    noise = rng.normal(size=(*exact.shape, 2)) @ [1, 1j] / np.sqrt(2)
    return exact + _noise_level(rng) * np.median(np.abs(exact)) * noise


KINDS: dict[str, Callable[[np.random.Generator], Structure]] = {
    "many": _many,
    "overlapping": _overlapping,
    "double": _double,
    "damped": _damped,
    "roving": _roving,
    "uneven": _uneven,
    "random force": _random_force,
}
