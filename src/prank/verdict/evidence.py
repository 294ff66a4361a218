"""What is known of each result, however it was found out."""

from dataclasses import dataclass, field

import numpy as np

from ..data import consistency

WORTH = 0.05  # a gain under this share of the error is not worth a filter
QUIET = 2.5e-5  # nor is this error: 1 − consistency under noise of 1 %


@dataclass(frozen=True)
class Evidence:
    """Errors are 1 − consistency. Sizes are medians over all values, as a share of each value.

    Attributes
    ----------
    gains
        By method, the share of the raw data's error that it removed.
    raw_error
        That error itself.
    noise
        The size of the random noise; of both tests together, if there are two.
    difference
        The size of the difference between two tests, or None if there is only one.
    changes
        By method, the size of what it removed.
    remarks
        By method, what was seen of one that has no gain, as the end of a sentence.
    obstacle
        Why no result can be advised, if none can.
    """

    gains: dict[str, float] = field(default_factory=dict)
    raw_error: float = np.nan
    noise: float = np.nan
    difference: float | None = None
    changes: dict[str, float] = field(default_factory=dict)
    remarks: dict[str, str] = field(default_factory=dict)
    obstacle: str = ""

    @property
    def is_quiet(self) -> bool:
        return self.raw_error < QUIET

    @property
    def best(self) -> str | None:
        method = max(self.gains, key=lambda name: self.gains[name], default=None)
        return method if method and self.gains[method] > WORTH and not self.is_quiet else None


def error_of(values: np.ndarray, reference: np.ndarray) -> float:
    return 1 - consistency(reference, values)


def median_share(part: np.ndarray, whole: np.ndarray) -> float:
    """The median of |`part`| / |`whole`|, over the values that are not zero."""
    filled = whole != 0
    return float(np.median(np.abs(part[filled] / whole[filled]))) if filled.any() else 0
