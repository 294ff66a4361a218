"""The paper's six filters, and ours. Each takes (outputs, inputs, lines)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from .adaptive import FEWEST_LINES, Adaptation
from .hankel import filter_series
from .numerics.parallel import blocks, spread
from .plan import Plan
from .prf import Principal, truncate
from .ranks.selectors import check_rank, select_each
from .ranks.spectrum import Selection, Spectrum


@dataclass(frozen=True)
class Filtered:
    data: np.ndarray
    principal: Principal | None = None
    hankel: Sequence[Selection] = ()
    classic: Sequence[Selection] = ()
    warnings: Sequence[str] = ()
    spikes: np.ndarray = field(default_factory=lambda: np.empty((0, 3)))  # see `describe_spikes`
    uncertainty: np.ndarray | None = None


def classic(data: np.ndarray, plan: Plan) -> Filtered:
    """Truncate the output-input matrix of each line on its own."""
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
    return Filtered(filtered, classic=selections)


def prf(data: np.ndarray, plan: Plan) -> Filtered:
    """Keep what the responses have in common."""
    principal = truncate(_flat(data), plan)
    return Filtered(principal.rebuild(principal.vectors), principal)


def hankel(data: np.ndarray, plan: Plan) -> Filtered:
    """Keep what recurs along each response."""
    responses, selections = filter_series(_flat(data), plan)
    return Filtered(responses, hankel=selections)


def prf_then_hankel(data: np.ndarray, plan: Plan) -> Filtered:
    first = prf(data, plan)
    return replace(hankel(first.data, plan), principal=first.principal)


def hankel_then_prf(data: np.ndarray, plan: Plan) -> Filtered:
    first = hankel(data, plan)
    return replace(prf(first.data, plan), hankel=first.hankel)


def hankel_in_prf(data: np.ndarray, plan: Plan) -> Filtered:
    """Filter the few principal responses instead of every response."""
    principal = truncate(_flat(data), plan)
    vectors, selections = filter_series(principal.vectors, plan)
    return Filtered(principal.rebuild(vectors), principal, selections)


def adaptive(data: np.ndarray, plan: Plan) -> Filtered:
    """Our own filter. A PRF selector, if one was chosen, is applied to its result."""
    run = Adaptation(_flat(data), data.shape[1], plan)
    if len(run.groups) == 1:
        clean, errors = run.filtered(run.groups[0])
    else:
        clean, errors = np.empty_like(_flat(data)), np.empty(_flat(data).shape)
        for rows in spread(lambda rows: rows, run.groups, 1, "Groups"):
            clean[rows], errors[rows] = run.filtered(rows)
    filtered = Filtered(clean, run.principal)
    if "prf" in plan.chosen:
        filtered = prf(clean, replace(plan, domain="time"))
        errors = np.hypot(errors, np.abs(filtered.data - clean))  # the rank may be too low
    known = errors if run.lines >= FEWEST_LINES else None
    return replace(filtered, warnings=run.warnings, spikes=run.spikes, uncertainty=known)


def _flat(data: np.ndarray) -> np.ndarray:
    return data.reshape(-1, data.shape[-1])


@dataclass(frozen=True)
class Method:
    run: Callable[[np.ndarray, Plan], Filtered]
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
