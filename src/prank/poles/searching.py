"""The search: add the poles that the misfit asks for, refine all, and drop the idle ones."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from .fitting import Fit, FitData, pruned, refined
from .proposing import Matcher, new_poles

STEPS = 4  # of refining the poles after each round; twice as many at the end
STUCK = 0.8  # of the misfit; a round that leaves as much with no more poles is the last


@dataclass(frozen=True)
class Search:
    """A search in one `target`, beside `fixed` poles. Its methods take and return the free ones.

    It adds up to `at_once` poles in a round, and `most` in all. With more than `crowded` it gives
    up, since two halves are then quicker. A pole must add the share `faintest` of the data.
    """

    target: FitData
    most: int
    crowded: float
    at_once: int
    fixed: np.ndarray = field(default_factory=lambda: np.empty(0, complex))
    faintest: float = 0

    @cached_property
    def matcher(self) -> Matcher:
        return Matcher(self.target)

    def fit(self, free: np.ndarray) -> Fit:
        return Fit(self.target, np.concatenate([free, self.fixed]))

    def free(self, fit: Fit) -> np.ndarray:
        return fit.poles[: len(fit.poles) - len(self.fixed)]

    def settled(self, fit: Fit, steps: int = STEPS) -> Fit:
        """Move the free poles together, and drop those that are not needed."""
        count = len(self.free(fit))
        return pruned(refined(fit, steps, count), count, self.faintest)

    def grown(self, fit: Fit, rounds: int) -> Fit | np.ndarray:
        """Add poles for as long as they take more off the misfit than noise would.

        If that makes a crowd, only the free poles are returned, for the halves to start from.
        """
        for _ in range(rounds):
            free = self.free(fit)
            poles = np.append(free, new_poles(fit, self.matcher, self.at_once))
            if len(poles) > self.crowded:
                return poles
            if len(poles[: self.most]) <= len(free):
                break
            last, trial = fit, self.settled(self.fit(poles[: self.most]))
            if trial.misfit > last.misfit - self.target.needed / 2:
                break
            fit = trial
            if len(fit.poles) <= len(last.poles) and fit.misfit > STUCK * last.misfit:
                break
        return self.settled(fit, 2 * STEPS)


def in_parts(
    band: Sequence[float], widest: float, shortest: float, attempt: Callable[[float, float], bool]
) -> None:
    """Sweep a band upwards, and halve each part on which the `attempt` fails.

    A part ends at up to `widest` times its start, but for the first.
    """
    (low, high), lowest = band, max(band[0], shortest / widest)
    count = max(int(np.ceil(np.log(high / lowest) / np.log(widest))), 1)
    inner = np.geomspace(lowest, high, count + 1)[1:-1]
    inner = inner[(inner > low + shortest / 2) & (inner < high - shortest / 2)]
    pending = list(pairwise([low, *inner, high]))
    while pending:
        start, stop = pending.pop(0)
        if not attempt(start, stop):
            pending[:0] = pairwise([start, (start + stop) / 2, stop])
