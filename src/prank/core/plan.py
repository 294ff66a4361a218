"""The checked settings of one run, and where its stages keep their results."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from .arrays import Responses
from .errors import InputError, check_choice, is_whole
from .numerics.parallel import allowed_threads, spread
from .ranks.selectors import E15, Selector

STAGES = ("classic", "prf", "hankel")
Make = Callable[[slice], np.ndarray]  # gives these rows of a stage's result
# Keeps what `Make` gives. It may have to ask for the given groups of rows, one at a time.
Store = Callable[[Make, Sequence[slice]], Responses]


def in_memory(make: Make, groups: Sequence[slice]) -> np.ndarray:
    """Gather the (rows, lines) that `make` gives for each group in one (responses, lines)."""
    if len(groups) < 2:
        return make(groups[0] if groups else slice(None))
    for rows, part in zip(groups, spread(make, groups, 1, "Groups"), strict=True):
        if rows.start == 0:
            whole = np.empty((groups[-1].stop, part.shape[1]), part.dtype)
        whole[rows] = part
    return whole


@dataclass(frozen=True)
class Plan:
    """How a filter runs. The defaults are the paper's: in time, with e15 at 10 % in each stage.

    Attributes
    ----------
    domain
        Where the SVDs are taken: "time" or "frequency".
    prf, hankel, classic
        The rank rule of each stage.
    solver
        "fast", or "dense" for the literal algorithm.
    window
        The rows of each Hankel matrix; half the series by default.
    inputs
        The responses are in the order of their outputs, with so many inputs running fastest.
    monitor
        It is told the series and the workers of a Hankel stage, and returns a function that is
        then told the rank of each finished series.
    """

    domain: str = "time"
    prf: Selector = field(default_factory=E15)
    hankel: Selector = field(default_factory=E15)
    classic: Selector = field(default_factory=E15)
    solver: str = "fast"
    window: int | None = None
    threads: int = field(default_factory=allowed_threads)
    inputs: int = 1
    store: Store = in_memory
    monitor: Callable[[int, int], Callable[[int], None]] = lambda *_: lambda rank: None

    def __post_init__(self) -> None:
        check_choice("domain", self.domain, ("time", "frequency"))
        check_choice("solver", self.solver, ("fast", "dense"))
        for stage in STAGES:
            if not isinstance(selector := getattr(self, stage), Selector):
                raise InputError(
                    f"{stage}={selector!r} is no selector. Give prank.Rank(4), prank.Threshold(0.4)"
                    ", prank.Relative(0.02) or prank.E15(0.1), with a value of your own."
                )
        for name, count in (("window", self.window), ("threads", self.threads)):
            if count is not None and not (is_whole(count) and count >= 1):
                raise InputError(f"{name} must be a positive whole number, not {count!r}.")

    @property
    def keeps_details(self) -> bool:
        """Whether there is room for what is as large as the data, such as a selection per row."""
        return self.store is in_memory
