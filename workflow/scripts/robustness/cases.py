"""Seeded systems and kinds of noise that break e15's assumptions."""

import zlib
from dataclasses import dataclass

import numpy as np

from prank import Channel, Dataset
from prank.models import superpose
from workflow.scripts.robustness import records


@dataclass(frozen=True)
class System:
    outputs: int
    inputs: int
    modes: int
    damping: float = 0.006
    lines: int = 801
    start: float = 0  # the first line, as a share of the last
    shift: float = 0  # of the poles from one input to the next, as a share of their frequency
    accelerance: bool = True


TOP_HZ = 1000
NOISE = 0.2, 0.7  # the range of its rms, over the median magnitude of the FRFs


def case_seed(seed: int, system: str, noise: str) -> list[int]:
    """Each case has its own draws, whichever others are run with it."""
    return [seed, zlib.crc32(f"{system} {noise}".encode())]


def make_case(system: System, noise: str, seed: list[int]) -> tuple[Dataset, Dataset, np.ndarray]:
    """The truth, the noisy data, and the poles in the band (rad/s)."""
    rng = np.random.default_rng(seed)
    hertz = TOP_HZ * np.linspace(system.start, 1, system.lines)
    # Two more modes lie above the band.
    slots = np.arange(system.modes + 2) + rng.uniform(0.1, 0.9, system.modes + 2)
    natural = 2 * np.pi * TOP_HZ * (0.04 + 0.96 * slots / system.modes)
    ratios = system.damping * rng.lognormal(0, 0.4, len(natural))
    sensed = rng.normal(size=(system.outputs, len(natural))) * rng.lognormal(0, 0.5, len(natural))
    forced = rng.normal(size=(system.inputs, 1, len(natural)))
    shifted = natural * (1 + system.shift * rng.normal(size=(system.inputs, len(natural))))

    def frfs(at: np.ndarray) -> np.ndarray:
        columns = (
            superpose(sensed, shape, own, ratios, 2 * np.pi * at, system.accelerance)
            for shape, own in zip(forced, shifted, strict=True)
        )
        return np.hstack(list(columns))

    if noise in records.KINDS:
        level = np.median(np.abs(frfs(hertz))) * rng.uniform(*NOISE)
        truth, noisy = records.estimate(frfs, hertz, noise, level, rng)
    else:
        truth, noisy = _disturb(frfs(hertz), noise, rng)
    outputs = tuple(
        Channel(node=k + 1, quantity=12 if system.accelerance else 8) for k in range(system.outputs)
    )
    poles = (natural * (1j - ratios))[
        (natural > 2 * np.pi * hertz[0]) & (natural < 2 * np.pi * TOP_HZ)
    ]
    return Dataset(truth, hertz, outputs), Dataset(noisy, hertz, outputs), poles


def _disturb(
    truth: np.ndarray, kind: str, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    def white(*shape: int) -> np.ndarray:
        return rng.normal(size=(*shape, 2)) @ [1, 1j] / np.sqrt(2)

    outputs, inputs, lines = truth.shape
    x, typical = np.linspace(0, 1, lines), np.median(np.abs(truth))
    noise = typical * rng.uniform(*NOISE) * white(*truth.shape)
    if kind == "coloured":  # a hundredfold along the band, either way, and between the outputs
        noise *= 100 ** (rng.choice([-1, 1]) * (x - 0.5) - 0.2) * 100 ** rng.uniform(
            -0.6, 0.4, (outputs, 1, 1)
        )
    elif kind == "mixed_units":
        units = 1000.0 ** rng.integers(-1, 2, (outputs, 1, 1))
        truth, noise = truth * units, noise * units
    elif kind == "spikes_and_hum":
        noise = noise / 2 + 15 * typical * white(*truth.shape) * (rng.random(truth.shape) < 0.01)
        hum = np.arange(1, 12, 2) * (lines // 20)
        noise[..., hum] += 15 * typical * white(outputs, inputs, len(hum))
    elif kind == "force_dips":  # each hit is a half-sine pulse whose first zero is near the top
        widths = rng.uniform(1.2, 2, (inputs, 1)) * x
        force = (np.sinc(widths - 0.5) + np.sinc(widths + 0.5)) * np.pi / 4
        measured = force + 0.01 * white(inputs, lines)
        return truth, (truth * force + 0.15 * noise) / measured
    elif kind == "partly_clean":
        noise *= x > 0.5
    elif kind == "clean":
        noise *= 0
    return truth, truth + noise
