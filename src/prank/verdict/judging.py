"""`judge`: choose the evidence that the data allows, and put it into words."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

from numpy.typing import ArrayLike

from ..core import allowed_threads
from ..data import SHARED_EXCITATION, Dataset, Halves
from ..denoising import Result
from ..errors import PrankWarning
from .estimated import estimate, serves
from .evidence import Evidence
from .measured import as_repeat, measure, shares_excitation
from .outcome import AnyResult, Outcome, as_dataset, outcomes
from .words import advice

MOST_WORK = 1e10  # multiplications, some tens of seconds; a larger run is not repeated


@dataclass(frozen=True)
class Verdict:
    """Which result to use, and why. Its `str` is the advice in words.

    Attributes
    ----------
    best
        The method to use. It is None for the raw data, and where no result can be advised.
    gains
        By method, the share of the raw data's error (1 − consistency) that it removed. It is
        negative for harm. A method that cannot be judged has no entry. With no repeat, results
        that cannot be ranked share one figure, and `best` is the surest of them.
    measured
        Whether the gains come from a repeat, or from the halves of time records. If not, they
        are estimates, and cover random noise only.

    Examples
    --------
    >>> prank.judge(dataset, prank.denoise(dataset, "adaptive")).measured
    False
    """

    best: str | None
    gains: dict[str, float]
    measured: bool
    text: str

    def __repr__(self) -> str:
        return self.text


def judge(
    dataset: Dataset | ArrayLike,
    *results: Result | Dataset,
    repeat: Dataset | ArrayLike | None = None,
) -> Verdict:
    """Tell which of the results to use, if any.

    Parameters
    ----------
    dataset
        The raw data. If `read` made it from several hits or averages, one half of them is
        filtered again and compared with the other, unless there is a `repeat`.
    results
        What `denoise` returned for it, or filtered datasets as `read` returns them.
    repeat
        An independent repeat of the test. It is paired by its DoF labels and converted to the
        data's units. It may have another order, a wider band, or only some of the responses.
        One whose shaker played the same signal is not used.

    Raises
    ------
    InputError
        If a result or the repeat does not belong to the data.

    Examples
    --------
    >>> prank.judge(dataset, prank.denoise(dataset, "adaptive")).best
    'adaptive'
    """
    return verdict_on(dataset, results, repeat)


def verdict_on(
    data: Dataset | ArrayLike,
    results: Sequence[AnyResult],
    repeat: Dataset | ArrayLike | None = None,
    threads: int | None = None,
) -> Verdict:
    """Judge the `results` as `judge` does, on so many `threads`. They may be `Outcome`s too."""
    dataset = as_dataset(data, results)
    named = outcomes(dataset, results)
    values = {name: each.data for name, each in named.items()}
    other = None if repeat is None else as_repeat(dataset, as_dataset(repeat, results))
    basis = note = ""
    if other is not None and shares_excitation(dataset, other):
        other = None
        note = f"The repeat cannot judge a filter, since the two tests {SHARED_EXCITATION}"
    halves = dataset.own_halves if other is None else None
    why_not_halves = _why_not_halves(halves, named) if halves else ""
    if other is not None:
        evidence, basis = measure(dataset, values, other), "Measured against the repeat"
        if len(other.pairs) < len(dataset.pairs):
            basis += f", which has {len(other.pairs)} of the {len(dataset.pairs)} responses"
    elif halves and not why_not_halves:
        evidence = _between_halves(dataset, halves, named)
        basis = (
            f"Measured by filtering {halves.counts[0]} of the {sum(halves.counts)} averages and "
            f"comparing with the other {halves.counts[1]}, so it holds for half the averages"
        )
    else:
        fresh = (each for each in results if isinstance(each, Result) and serves(each, dataset))
        evidence = estimate(dataset, values, threads or allowed_threads(), next(fresh, None))
        note = note or why_not_halves
    text = advice(evidence, named, data if isinstance(data, Dataset) else None, basis, note)
    return Verdict(evidence.best, evidence.gains, bool(basis), text)


def _why_not_halves(halves: Halves, named: dict[str, Outcome]) -> str:
    reasons = [_why_not_again(each) for each in named.values()]
    reason = halves.obstacle or (all(reasons) and f"the filter {next(iter(reasons), 'is missing')}")
    return f"The halves of the averages were not compared, since {reason}" if reason else ""


def _why_not_again(outcome: Outcome) -> str:
    if outcome.again is None:
        return "was stored, and cannot be run again"
    return "would take long to run again" if outcome.work > MOST_WORK else ""


def _between_halves(dataset: Dataset, halves: Halves, named: dict[str, Outcome]) -> Evidence:
    first, second = (
        replace(dataset, data=each, halves=None, coherence=None) for each in halves.data
    )
    remarks = {name: why for name, each in named.items() if (why := _why_not_again(each))}
    filters = {name: each.again for name, each in named.items() if name not in remarks}
    with warnings.catch_warnings(action="ignore", category=PrankWarning):
        values = {name: again(first).data for name, again in filters.items() if again}
    return replace(measure(first, values, second), remarks=remarks)
