"""Which result to use. The adaptive filter's result and its uncertainty stand in for the truth.

The removed part alone cannot tell: it does not show the noise that a filter leaves or spreads.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..adaptive import FEWEST_LINES, Adaptation
from ..arrays import spread_rows
from ..noise.local_fit import TINY, power
from ..numerics.parallel import allowed_threads, single_threaded_blas
from ..plan import Plan
from ..ranks.selectors import E15
from .indicators import consistency
from .spectra import as_lines

LAG = 3
SAMPLED_VALUES = 2**21  # of larger data, evenly spread responses speak for all
BAND = 32  # lines over which a smooth removed part keeps its phase
QUIET = 2.5e-5  # 1 − consistency under noise of 1 %, which is not worth a filter
WORTH = 0.05  # nor is a gain under this share of the error
FAINT = 0.02  # of the data's power: the filter leaves less than this of pure noise


class Judged(Protocol):
    """A `Result`, or anything else with its values."""

    @property
    def data(self) -> np.ndarray: ...

    @property
    def uncertainty(self) -> np.ndarray | None: ...


@dataclass(frozen=True)
class Verdict:
    """Errors are estimates of 1 − consistency with the truth.

    A gain is the share of the raw data's error that a method removed, so a negative one is harm.
    There are none if the data cannot be judged, and `obstacle` then says why.
    """

    raw_error: float
    gains: dict[str, float]
    possible: float = 0  # the gain of the adaptive filter, whether or not it was asked for
    obstacle: str = ""

    @property
    def noise(self) -> float:
        """The size of the noise over that of the FRFs that would give the raw data's error."""
        return float(np.sqrt(4 * self.raw_error / max(1 - 2 * self.raw_error, TINY)))

    @property
    def is_quiet(self) -> bool:
        return self.raw_error < QUIET

    @property
    def best(self) -> str | None:
        """The method to use, or None for the raw data."""
        method = max(self.gains, key=lambda name: self.gains[name], default=None)
        return method if method and not self.is_quiet and self.gains[method] > WORTH else None


def judge(data: np.ndarray, results: Mapping[str, Judged], threads: int | None = None) -> Verdict:
    """`results` has each method's outcome on `data`. The lines come last."""
    shape = (-1, data.shape[-1])
    total = data.size // shape[1]
    rows = spread_rows(total, SAMPLED_VALUES // shape[1] + 1)
    sample = data.reshape(shape)[rows]
    live = sample.any(axis=1)
    rows, sample = rows[live], sample[live]
    raw = as_lines(sample)
    if len(rows) == 0 or raw.shape[1] < FEWEST_LINES:
        return Verdict(np.nan, {}, obstacle="there are too few lines with data")
    if not np.iscomplexobj(data) and not _decay(sample):
        return Verdict(np.nan, {}, obstacle="the time signals do not decay")
    found = {name: as_lines(each.data.reshape(shape)[rows]) for name, each in results.items()}
    known = [(n, each.uncertainty) for n, each in results.items() if each.uncertainty is not None]
    if known and np.iscomplexobj(data):
        truth, errors = found[known[0][0]], known[0][1].reshape(shape)[rows]
    else:
        inputs = data.shape[1] if data.ndim == 3 and len(rows) == total else 1
        truth, errors = _adapted(raw, inputs, threads or allowed_threads())
    scales = np.abs(raw).max(axis=1, keepdims=True)
    if power(truth / scales).sum() < FAINT * power(raw / scales).sum():
        return Verdict(np.nan, {}, obstacle="no resonance stands out from the noise")
    if _is_mostly_signal(raw / scales, (raw - truth) / scales):
        return Verdict(np.nan, {}, obstacle="what the adaptive filter removed is not random")

    size = np.hypot(2 * np.abs(truth), np.sqrt(2) * errors)
    doubt = float(np.square(np.divide(errors, size, out=0 * size, where=size > 0)).mean())
    raw_error = 1 - consistency(truth, raw) + doubt + TINY
    gains = {n: 1 - (1 - consistency(truth, x) + doubt) / raw_error for n, x in found.items()}
    return Verdict(raw_error, gains, 1 - doubt / raw_error)


def _adapted(raw: np.ndarray, inputs: int, threads: int) -> tuple[np.ndarray, np.ndarray]:
    with single_threaded_blas():
        run = Adaptation(raw, inputs, Plan("frequency", False, E15(), E15(), E15(), None, threads))
        clean, errors = map(np.vstack, zip(*map(run.filtered, run.groups), strict=True))
    return clean, errors


def _decay(signals: np.ndarray) -> bool:
    """The adaptive filter would take a random or a steady signal for noise."""
    squares = np.square(signals / np.abs(signals).max(axis=1, keepdims=True))
    early, late = (half.mean() for half in np.array_split(squares, 2, axis=1))
    return bool(early > 1.5 * late)


def _is_mostly_signal(raw: np.ndarray, removed: np.ndarray) -> bool:
    """Whether over half of the removed power lasts for `LAG` lines, beyond what chance gives."""
    relative = removed / np.sqrt(uniform_filter1d(power(raw), 9).clip(0) + TINY)
    products = relative[:, LAG:] * relative[:, :-LAG].conj()
    starts = np.arange(0, products.shape[1], BAND)
    lasting, chance = (np.add.reduceat(x, starts, axis=1) for x in (products, power(products)))
    return bool(np.sqrt((power(lasting) - 3 * chance).clip(0)).sum() > power(relative).sum() / 2)
