"""A free-free Euler-Bernoulli beam on foam, hit by a hammer."""

from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.optimize import brentq

from prank.models import superpose
from workflow.scripts.common.results import Settings

STAMP = "Simulated beam and camera"
MARGIN = 8  # pixels of the image on either side of the beam
BENDING_MODES = 5
PERIOD = 4  # seconds; the response has died out by then, so the inverse FFT does not wrap


@dataclass(frozen=True)
class Beam:
    settings: Settings

    @property
    def wavenumbers(self) -> np.ndarray:
        """The roots of cos x · cosh x = 1."""
        guesses = np.pi * (np.arange(BENDING_MODES) + 1.5)
        return np.array(
            [brentq(lambda x: np.cos(x) - 1 / np.cosh(x), g - 1, g + 1) for g in guesses]
        )

    @property
    def natural(self) -> np.ndarray:
        """Bounce and pitch on the foam, then the bending modes, in rad/s."""
        length, height, _ = self.settings["size"]
        speed = np.sqrt(self.settings["young"] / self.settings["density"])
        bending = (self.wavenumbers / length) ** 2 * speed * height / np.sqrt(12)
        return np.r_[2 * np.pi * np.array(self.settings["foam_hz"]), bending]

    def shapes(self, positions: np.ndarray) -> np.ndarray:
        """Mass-normalised (positions, modes), at shares of the length."""
        k = self.wavenumbers
        x, ratio = np.outer(positions, k), (np.cosh(k) - np.cos(k)) / (np.sinh(k) - np.sin(k))
        bending = np.cosh(x) + np.cos(x) - ratio * (np.sinh(x) + np.sin(x))
        rigid = [np.ones(len(positions)), np.sqrt(3) * (2 * positions - 1)]
        mass = self.settings["density"] * np.prod(self.settings["size"])
        return np.column_stack([*rigid, bending]) / np.sqrt(mass)

    def receptance(self, sensed: np.ndarray, hertz: np.ndarray) -> np.ndarray:
        """(rows of `sensed`, lines), for a force at the hammer's position."""
        ratios = np.r_[
            [self.settings["foam_damping"]] * 2, [self.settings["damping"]] * BENDING_MODES
        ]
        forced = self.shapes(np.array([self.settings["hammer"]["position"]]))
        return superpose(sensed, forced, self.natural, ratios, 2 * np.pi * hertz)[:, 0]

    def records(
        self, sensed: np.ndarray, rate: float, impact: float, samples: int
    ) -> tuple[np.ndarray, ...]:
        """Force, displacements and accelerations, behind an anti-aliasing filter."""
        hertz, hammer = fft.rfftfreq(round(PERIOD * rate), 1 / rate), self.settings["hammer"]
        width = hammer["seconds"] * hertz
        half_sine = (
            hammer["newtons"]
            * hammer["seconds"]
            * (np.sinc(width - 0.5) + np.sinc(width + 0.5))
            / 2
        )
        passed = np.sin(np.pi / 2 * np.clip((0.5 - hertz / rate) / 0.15, 0, 1)) ** 2
        force = half_sine * passed * np.exp(-2j * np.pi * hertz * impact)
        motion = self.receptance(sensed, hertz) * force
        spectra = force, motion, -((2 * np.pi * hertz) ** 2) * motion
        return tuple(rate * fft.irfft(each)[..., :samples] for each in spectra)


def positions(columns: int) -> np.ndarray:
    return (np.arange(columns) + 0.5) / columns
