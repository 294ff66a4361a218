"""The filters on many draws of the noise."""

from dataclasses import dataclass

import numpy as np

import prank
from prank.models import disturbed
from workflow.scripts.common.filtering import values_after
from workflow.scripts.common.results import Settings
from workflow.scripts.four_dof import system
from workflow.scripts.four_dof.system import Y21

PRANK = ("ph", "hp", "hip")


@dataclass(frozen=True)
class Trials:
    """The noisy data and each filter's result, as arrays of (seeds, outputs, inputs, lines)."""

    settings: Settings
    truth: prank.Dataset
    data: dict[str, np.ndarray]

    @classmethod
    def run(cls, settings: Settings, names: tuple[str, ...], damping_factor: float = 1) -> "Trials":
        truth = system.reference(settings, damping_factor)
        seeds = range(settings["seed"], settings["seed"] + settings["seeds"])
        noisy = [disturbed(truth, settings, seed) for seed in seeds]
        data = {"noisy": np.array([each.data for each in noisy])}
        for name in names:
            data[name] = np.array([values_after(each, settings["filters"][name]) for each in noisy])
        return cls(settings, truth, data)

    @property
    def omega(self) -> np.ndarray:
        return 2 * np.pi * self.truth.abscissa

    def consistency(self, name: str) -> np.ndarray:
        return np.array([prank.consistency(self.truth.data, each) for each in self.data[name]])

    def zero_error(self, name: str) -> np.ndarray:
        found = [
            system.found_zeros(each[Y21], self.omega, self.settings) for each in self.data[name]
        ]
        return np.abs(found - system.true_zeros(self.settings)).mean(axis=1)

    def wrong_turns(self) -> int:
        return int(sum(self.turns_by_seed(name).sum() for name in PRANK))

    def turns_by_seed(self, name: str) -> np.ndarray:
        truth, frfs = self.truth.data[Y21], [each[Y21] for each in self.data[name]]
        return np.array([system.wrong_turns(f, truth, self.omega, self.settings) for f in frfs])
