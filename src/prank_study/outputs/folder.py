"""A study's folder under results/, as figures and reports read it."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

import prank

from ..running.settings import Settings
from .stages import Stages, read_stages


@dataclass
class Results:
    folder: Path
    settings: Settings = field(default_factory=dict)
    _datasets: dict[str, prank.Dataset] = field(default_factory=dict)

    def __getitem__(self, name: str) -> prank.Dataset:
        if name not in self._datasets:
            self._datasets[name] = prank.read(self.folder / f"{name}.npz")
        return self._datasets[name]

    @property
    def modal_method(self) -> str:
        """The file that the modes came from."""
        with np.load(self.folder / "modal.npz") as file:
            stated = self.settings.get("modal", {}).get("method", "the filter")
            return str(file.get("method", stated))  # which an older release did not store

    def arrays(self, name: str) -> dict[str, np.ndarray]:
        with np.load(self.folder / f"{name}.npz") as file:
            return dict(file)

    def stages(self, name: str) -> Stages:
        return read_stages(self.folder / "stages" / f"{name}.npz")

    def response(self, pair: tuple[int, int], *names: str) -> dict[str, np.ndarray]:
        """One response from each of the named datasets."""
        return {name: self[name].data[pair] for name in names}
