"""Run the filter on a dataset of any size, in groups of responses that fit the memory."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from ..core import Plan, Principal, Responses, blocks, is_noise_free, to_frequency, to_time
from ..data import samples_before_hit, spread_over_time, zeroed_ends
from ..noise import FEWEST_LINES, Survey
from .group import Adapted, adapt

GROUP_ENTRIES = 2**22  # bounds the memory, whatever the size of the data
GROUP_ROWS = 1024  # more responses hardly improve the poles, and their Gram matrix grows


@dataclass(frozen=True)
class InformedPlan(Plan):
    """A plan with what else a dataset knows of its responses.

    A stored `coherence` (responses, lines) bounds the noise. `geometry` is as `places_of` gives it.
    """

    coherence: np.ndarray | None = None
    geometry: np.ndarray | None = None


@dataclass
class Adaptation:
    """Filters `responses` a group at a time, and gathers the PRFs, steady peaks and warnings."""

    responses: Responses
    plan: Plan
    principal: Principal | None = None  # of the group with the highest rank
    peaks: np.ndarray = field(default_factory=lambda: np.empty((0, 4)))
    warnings: list[str] = field(default_factory=list)
    noise: Survey | None = None  # of a single group, so that nobody need survey them again
    kept: np.ndarray = field(init=False)  # (lines,): where noise could not be told from signal

    def __post_init__(self) -> None:
        self.kept = np.zeros(self.lines, bool)
        if not self.has_enough_lines:
            self.warnings.append(f"The filter needs {FEWEST_LINES} lines, so nothing was removed.")
        elif is_noise_free(self.responses):
            self.warnings.append("The filter found no noise, so nothing was removed.")

    @property
    def lines(self) -> int:
        length = self.responses.shape[1]
        return length if self.responses.dtype == complex else length // 2 + 1

    @property
    def has_enough_lines(self) -> bool:
        return self.lines >= FEWEST_LINES

    @property
    def groups(self) -> list[slice]:
        """The groups that are filtered together, with about as many responses in each."""
        count = self.responses.shape[0]
        most = min(max(GROUP_ENTRIES // self.lines, 1), GROUP_ROWS)
        return blocks(count, math.ceil(count / math.ceil(count / most)))

    def filtered(self, rows: slice) -> tuple[np.ndarray, np.ndarray]:
        """Filter the responses in `rows`. Return them and their rms errors (responses, lines)."""
        group = self.responses[rows]
        live = np.flatnonzero(group.any(axis=1))
        if self.warnings or len(live) == 0:
            return group.copy(), np.zeros(group.shape)
        lines = group if len(live) == len(group) else group[live]
        if not np.iscomplexobj(group):  # resonances start at the first lag
            lines = to_frequency(np.roll(lines, -(lead := samples_before_hit(lines)), axis=1))
        clean, errors, principal, peaks, noise = self._adapted(lines, rows.start + live)
        if len(group) == self.responses.shape[0] and len(noise.unexcited) == self.lines:
            self.noise = noise
        if not np.iscomplexobj(group):
            clean = np.roll(to_time(clean, group.shape[1]), lead, axis=1)
            errors = spread_over_time(errors, group.shape[1])
        self.peaks = np.vstack([self.peaks, peaks])
        if self.principal is None or principal.selection.rank > self.principal.selection.rank:
            self.principal = principal
        if len(live) == len(group):
            return clean, errors
        with_dead, their_errors = np.zeros_like(group), np.zeros(group.shape)
        with_dead[live], their_errors[live] = clean, errors
        return with_dead, their_errors

    def _adapted(self, lines: np.ndarray, places: np.ndarray) -> Adapted:
        """Run `adapt` without any zeroed ends of the band, which were not measured and stay 0."""
        before, after = zeroed_ends(lines, FEWEST_LINES)
        plan = InformedPlan(**vars(self.plan))
        band, ends = slice(before, self.lines - after), ((0, 0), (before, after))
        coherence = None if plan.coherence is None else plan.coherence[places, band]
        geometry = None if plan.geometry is None else plan.geometry[places]
        adapted = adapt(lines[:, band], places, plan, coherence, geometry)
        clean, errors, principal, peaks, noise = adapted
        self.kept[band] |= noise.undecided.any(axis=0) & ~noise.unexcited
        if before + after == 0:
            return adapted
        peaks[:, 1] += before
        clean, errors, prfs = (np.pad(x, ends) for x in (clean, errors, principal.vectors))
        return Adapted(clean, errors, replace(principal, vectors=prfs), peaks, noise)
