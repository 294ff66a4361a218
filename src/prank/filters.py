"""The paper's six filters, and ours. Each takes (responses, lines), in memory or on disk."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from .adaptive import FEWEST_LINES, Adaptation
from .arrays import Responses
from .hankel import filter_mixtures, filter_series
from .numerics.parallel import blocks
from .plan import Plan
from .prf import Principal, truncate
from .ranks.selectors import check_rank, select_each
from .ranks.spectrum import Selection, Spectrum


@dataclass(frozen=True)
class Filtered:
    data: Responses
    principal: Principal | None = None
    hankel: Sequence[Selection] = ()
    classic: Sequence[Selection] = ()
    warnings: Sequence[str] = ()
    spikes: np.ndarray = field(default_factory=lambda: np.empty((0, 3)))  # see `describe_spikes`
    uncertainty: np.ndarray | None = None


def classic(responses: Responses, plan: Plan) -> Filtered:
    """Truncate the output-input matrix of each line on its own."""
    data = responses[:].reshape(-1, plan.inputs, responses.shape[1])
    check_rank(plan.classic, data.shape[:2], "classic")
    outputs, inputs = data.any(axis=(1, 2)), data.any(axis=(0, 2))
    live = np.ix_(outputs, inputs)
    left, values, right = np.linalg.svd(np.moveaxis(data[live], 2, 0), full_matrices=False)
    long_side = max(left.shape[1], right.shape[2])
    selections = [
        selection
        for lines in blocks(len(values), 64)
        for selection in select_each(plan.classic, [Spectrum(s, long_side) for s in values[lines]])
    ]
    kept = np.zeros_like(values)
    for line, selection in zip(kept, selections, strict=True):
        line[: selection.rank] = selection.kept
    filtered = np.zeros_like(data)
    filtered[live] = np.moveaxis((left * kept[:, None]) @ right, 0, 2)
    filtered[~data.any(axis=2)] = 0  # a pair that was not measured is not made up
    return Filtered(filtered.reshape(responses.shape), classic=selections)


def prf(data: Responses, plan: Plan) -> Filtered:
    """Keep what the responses have in common."""
    principal = truncate(data, plan)
    return Filtered(plan.store(partial(principal.rebuild, principal.vectors), ()), principal)


def hankel(data: Responses, plan: Plan) -> Filtered:
    """Keep what recurs along each response."""
    return _along_each(lambda rows: filter_series(data[rows], plan), plan)


def prf_then_hankel(data: Responses, plan: Plan) -> Filtered:
    principal = truncate(data, plan)

    def both_stages(rows: slice) -> tuple[np.ndarray, list[Selection]]:
        return filter_mixtures(principal.weights[rows], principal.vectors, plan)

    return replace(_along_each(both_stages, plan), principal=principal)


def hankel_then_prf(data: Responses, plan: Plan) -> Filtered:
    first = hankel(data, plan)
    return replace(prf(first.data, plan), hankel=first.hankel)


def hankel_in_prf(data: Responses, plan: Plan) -> Filtered:
    """Filter the few principal responses instead of every response."""
    principal = truncate(data, plan)
    vectors, selections = filter_series(principal.vectors, plan)
    return Filtered(plan.store(partial(principal.rebuild, vectors), ()), principal, selections)


def adaptive(data: Responses, plan: Plan) -> Filtered:
    """Our own filter. A PRF selector, if one was chosen, is applied to its result."""
    run = Adaptation(data, plan.inputs, plan)
    errors = np.empty(data.shape) if plan.keeps_details and run.lines >= FEWEST_LINES else None

    def group(rows: slice) -> np.ndarray:
        clean, its_errors = run.filtered(rows)
        if errors is not None:
            errors[rows] = its_errors
        return clean

    filtered = first = Filtered(plan.store(group, run.groups), run.principal)
    if "prf" in plan.chosen:
        filtered = prf(first.data, replace(plan, domain="time"))
        if errors is not None:  # the rank may be too low
            errors = np.hypot(errors, np.abs(filtered.data[:] - first.data[:]))
    return replace(filtered, warnings=run.warnings, spikes=run.spikes, uncertainty=errors)


def _along_each(
    stage: Callable[[slice], tuple[np.ndarray, list[Selection]]], plan: Plan
) -> Filtered:
    """Store a Hankel `stage` that filters each response, and gather its selections."""
    selections: list[Selection] = []

    def make(rows: slice) -> np.ndarray:
        clean, chosen = stage(rows)
        selections.extend(chosen if plan.keeps_details else ())
        return clean

    return Filtered(plan.store(make, ()), hankel=selections)


@dataclass(frozen=True)
class Method:
    run: Callable[[Responses, Plan], Filtered]
    stages: tuple[str, ...]
    on_lines: bool = False  # whether it works on frequency lines whatever the domain


METHODS = {
    "classic": Method(classic, ("classic",), on_lines=True),
    "prf": Method(prf, ("prf",)),
    "hankel": Method(hankel, ("hankel",)),
    "ph": Method(prf_then_hankel, ("prf", "hankel")),
    "hp": Method(hankel_then_prf, ("hankel", "prf")),
    "hip": Method(hankel_in_prf, ("prf", "hankel")),
    "adaptive": Method(adaptive, ("prf",), on_lines=True),
}


def keep_empty_rest_line(filtered: np.ndarray, original: np.ndarray) -> np.ndarray:
    """A 0 Hz line that an FRF leaves empty is not filled in."""
    if np.iscomplexobj(filtered):
        filtered[original[..., 0] == 0, 0] = 0
    return filtered
