"""The checked settings of one run."""

from dataclasses import dataclass

from .ranks.selectors import Selector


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
