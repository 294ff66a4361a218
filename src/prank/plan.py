"""The checked settings of one run."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from .arrays import Responses
from .numerics.parallel import spread
from .ranks.selectors import Selector

Make = Callable[[slice], np.ndarray]  # gives these rows of a stage's result
# Keeps what `Make` gives. It may have to ask for the given groups of rows, one at a time.
Store = Callable[[Make, Sequence[slice]], Responses]


def in_memory(make: Make, groups: Sequence[slice]) -> np.ndarray:
    """The `Store` of `denoise`, which returns (responses, lines) as one array."""
    if len(groups) < 2:
        return make(groups[0] if groups else slice(None))
    for rows, part in zip(groups, spread(make, groups, 1, "Groups"), strict=True):
        if rows.start == 0:
            whole = np.empty((groups[-1].stop, part.shape[1]), part.dtype)
        whole[rows] = part
    return whole


@dataclass(frozen=True)
class Plan:
    domain: str
    dense: bool
    prf: Selector
    hankel: Selector
    classic: Selector
    window: int | None
    threads: int
    chosen: tuple[str, ...] = ()  # the stages whose selector the user has set
    inputs: int = 1  # the responses are in the order of their outputs, with the input fastest
    store: Store = in_memory

    @property
    def keeps_details(self) -> bool:
        """Whether there is room for what is as large as the data, such as its uncertainty."""
        return self.store is in_memory
