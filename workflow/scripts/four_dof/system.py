"""The chain, its disturbed FRFs, and measures of what happens at the zeros of Y₂₁."""

import numpy as np
from scipy.linalg import eigh
from scipy.ndimage import uniform_filter1d

from prank import Channel, Dataset
from prank.models import chain_matrix, receptance
from workflow.scripts.common.results import Settings

Y21 = (1, 0)


def reference(settings: Settings, damping_factor: float = 1) -> Dataset:
    omega = np.linspace(0, settings["max_rad_s"], settings["lines"])
    damping = damping_factor * chain_matrix(settings["damping"])
    frfs = receptance(
        np.diag(settings["mass"]), damping, chain_matrix(settings["stiffness"]), omega
    )
    outputs = tuple(Channel("", node, 1, "m", 8) for node in range(1, 5))
    inputs = tuple(Channel("", node, 1, "N", 13) for node in range(1, 5))
    return Dataset(frfs, omega / (2 * np.pi), outputs, inputs, metadata={"origin": "simulated"})


def true_zeros(settings: Settings) -> np.ndarray:
    """In rad/s. Y₂₁ vanishes where masses 3 and 4 resonate with mass 2 held still."""
    return _resonances(settings, slice(2, 4))


def valleys(settings: Settings, omega: np.ndarray) -> list[np.ndarray]:
    """For each zero, the lines between the resonances on its two sides."""
    poles = _resonances(settings, slice(0, 4))
    sides = np.searchsorted(poles, true_zeros(settings))
    return [np.flatnonzero((omega > poles[k - 1]) & (omega < poles[k])) for k in sides]


def found_zeros(frf: np.ndarray, omega: np.ndarray, settings: Settings) -> np.ndarray:
    """The lowest point of each valley, after a smoothing that keeps noise from deciding."""
    smooth = uniform_filter1d(np.abs(frf) ** 2, 9)
    return np.array([omega[lines[smooth[lines].argmin()]] for lines in valleys(settings, omega)])


def wrong_turns(frf: np.ndarray, truth: np.ndarray, omega: np.ndarray, settings: Settings) -> int:
    """At how many zeros the phase turns the other way, and so ends 360° from the truth."""
    lags = [np.unwrap(np.angle(frf[lines] / truth[lines])) for lines in valleys(settings, omega)]
    return sum(bool(abs(lag[-1] - lag[0]) > np.pi) for lag in lags)


def _resonances(settings: Settings, free: slice) -> np.ndarray:
    stiffness, mass = chain_matrix(settings["stiffness"]), np.diag(settings["mass"])
    return np.sqrt(eigh(stiffness[free, free], mass[free, free], eigvals_only=True))
