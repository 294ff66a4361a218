"""A `Peak` is a resonance of the FRFs, before it is known how many modes it stands for."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Peak:
    """A resonance at `pole`. If one pole cannot fit it, `parts` are the poles that do.

    The `note` then names the likely cause. A `doubt` is a reason not to take it for a mode.
    """

    pole: complex
    parts: tuple[complex, ...] = ()
    note: str = ""
    doubt: str = ""

    @property
    def fitted(self) -> tuple[complex, ...]:
        """The poles that stand for the peak in a fit."""
        return self.parts or (self.pole,)

    def combined(self, residues: np.ndarray) -> np.ndarray:
        """Turn `residues` (poles, …) that start with those of the `fitted` poles into the peak's.

        Each counts by what a resonance as wide as the peak would get, if fitted to its own.
        """
        widths = np.real(self.fitted)
        return 2 * self.pole.real / (self.pole.real + widths) @ residues[: len(widths)]


def poles_of(peaks: Sequence[Peak]) -> np.ndarray:
    """Return the one pole of each peak, as (peaks,)."""
    return np.array([each.pole for each in peaks], complex)


def fitted_poles(peaks: Iterable[Peak]) -> np.ndarray:
    """Return all the poles that stand for the `peaks` in a fit, in their order."""
    return np.array([pole for each in peaks for pole in each.fitted], complex)
