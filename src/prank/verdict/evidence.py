"""`Evidence` holds the gain of each result, whether it was measured or estimated."""

from dataclasses import dataclass, field

import numpy as np

from ..data import consistency

WORTH = 0.05  # a gain under this share of the error is not worth a filter
SURE_GAIN = 0.2  # an estimate can be off by so much, so a smaller estimated gain may be a loss
QUIET = 2.5e-5  # an error too small to need a filter: 1 − consistency under noise of 1 %
MEDIAN_NOISE = np.sqrt(np.log(2))  # the median magnitude of complex noise, over its rms


@dataclass(frozen=True)
class Evidence:
    """The figures behind a verdict. Each dictionary has an entry by method.

    Errors are 1 − consistency. Sizes are medians over all values, as a share of each value.
    """

    gains: dict[str, float] = field(default_factory=dict)  # the share of `raw_error` it removed
    raw_error: float = np.nan  # the raw data's error
    noise: float = np.nan  # the size of the random noise; of both tests together, if there are two
    difference: float | None = None  # the size of the difference of two tests; None for one test
    changes: dict[str, float] = field(default_factory=dict)  # the size of what it removed
    remarks: dict[str, str] = field(default_factory=dict)  # why it has no gain, as a sentence's end
    obstacle: str = ""  # why no result can be advised, if none can

    @property
    def is_quiet(self) -> bool:
        return self.raw_error < QUIET

    @property
    def best(self) -> str | None:
        """The method with the highest gain, or None if no result is worth using."""
        method = max(self.gains, key=lambda name: self.gains[name], default=None)
        least = SURE_GAIN if self.difference is None else WORTH
        return method if method and self.gains[method] > least and not self.is_quiet else None

    @property
    def unranked(self) -> list[str]:
        """The best method, and the others that have the very same gain."""
        if self.best is None:
            return []
        return [name for name, gain in self.gains.items() if gain == self.gains[self.best]]


def error_of(values: np.ndarray, reference: np.ndarray) -> float:
    return 1 - consistency(reference, values)


def median_share(part: np.ndarray, whole: np.ndarray) -> float:
    """Return the median of |`part`| / |`whole`|, over the values where `whole` is not zero."""
    filled = whole != 0
    return float(np.median(np.abs(part[filled] / whole[filled]))) if filled.any() else 0
