"""Singular values going into a rank selector, and the choice coming out."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Responses
from ..numerics import ROUNDING
from ..numerics.fourier import to_frequency


@dataclass(frozen=True)
class Spectrum:
    """The falling singular `values` (short side,) of a matrix, and what a rule must know of it."""

    values: np.ndarray
    long_side: int
    estimated: int = 0  # a truncated solver only estimates this many of the last values
    hankel: bool = False
    noise_free: bool = False

    @property
    def resolved(self) -> int:
        return len(self.values) - self.estimated

    @cached_property
    def nonzero(self) -> int:
        return int(np.count_nonzero(self.values > ROUNDING * self.values[:1]))


@dataclass(frozen=True)
class Selection:
    """The rank chosen for one matrix, with all that a scree plot shows.

    Attributes
    ----------
    singular_values
        All of them, falling.
    kept
        The `rank` values that rebuild the matrix; e15 has taken the noise out of them.
    resolved
        How many leading singular values were computed. The fast solver estimates the rest.
    noise_level, correlation, noise_floor
        e15's noise per matrix entry, correlation factor and fitted Marchenko-Pastur curve.
        None for other selectors, and where there was no noise to fit.
    mode_errors
        e15's rms error of each resolved mode, capped at the ceiling.
    warning
        Why this choice deserves a look, if it does.

    Examples
    --------
    >>> chosen = prank.denoise(frfs, "prf").prf
    >>> chosen.rank, len(chosen.singular_values)
    (3, 30)
    """

    singular_values: np.ndarray
    kept: np.ndarray
    resolved: int
    noise_level: float | None = None
    correlation: float | None = None
    noise_floor: np.ndarray | None = None
    mode_errors: np.ndarray | None = None
    warning: str | None = None

    @property
    def rank(self) -> int:
        return len(self.kept)

    @property
    def gains(self) -> np.ndarray:
        """The factor that the filter applies to each kept component, as (rank,)."""
        return self.kept / self.singular_values[: self.rank]


def keep_leading(spectrum: Spectrum, rank: int, warning: str | None = None) -> Selection:
    """Keep the first values (rank,) as they are. Zeros carry nothing, so they never count."""
    kept = spectrum.values[: min(rank, spectrum.nonzero)]
    return Selection(spectrum.values, kept, spectrum.resolved, warning=warning)


def is_noise_free(responses: Responses) -> bool:
    """Tell whether the spectra of (responses, lines) are smooth to rounding, as no measurement is.

    Clean data with more modes than responses has no zero singular value to give it away.
    """
    probes = responses[:: max(1, responses.shape[0] // 16)]
    lines = probes if np.iscomplexobj(probes) else to_frequency(probes)
    lines = lines[lines[:, 4:-4].any(axis=1)]
    quarters = np.array_split(np.arange(4, lines.shape[1] - 4), 4)
    if lines.size == 0 or len(quarters[-1]) == 0:
        return False
    # An eighth difference multiplies white noise by 113, single-precision rounding included.
    for middles in quarters:
        part = lines[:, middles[0] - 4 : middles[-1] + 5]
        is_smooth = np.abs(np.diff(part, 8)) < 1e-5 * np.abs(part[:, 4:-4])
        if not (is_smooth.sum(axis=1) > len(middles) / 10).all():
            return False
    return True
