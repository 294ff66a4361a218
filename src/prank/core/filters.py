"""The paper's six filters. Each takes `responses` (responses, lines), in memory or on disk."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .arrays import Responses
from .hankel import filter_mixtures, filter_series
from .numerics.parallel import blocks
from .plan import Plan
from .prf import Principal, truncate
from .ranks.spectrum import Selection, Spectrum

LINES_AT_ONCE = 64  # whose ranks the classic filter selects together


@dataclass(frozen=True)
class Filtered:
    """The filtered `data` in the shape of the input, and what each stage that ran has kept.

    `hankel` has a selection for each series, and `classic` one for each line.
    """

    data: Responses
    principal: Principal | None = None
    hankel: Sequence[Selection] = ()
    classic: Sequence[Selection] = ()


Filter = Callable[[Responses, Plan], Filtered]


def classic_tsvd(responses: Responses, plan: Plan) -> Filtered:
    """Truncate the (outputs, inputs) matrix of each line on its own: U_r S_r V_rᴴ (eq. 1, 2)."""
    data = responses[:].reshape(-1, plan.inputs, responses.shape[1])
    plan.classic.check(data.shape[:2], "classic")
    outputs, inputs = data.any(axis=(1, 2)), data.any(axis=(0, 2))
    live = np.ix_(outputs, inputs)
    left, values, right = np.linalg.svd(np.moveaxis(data[live], 2, 0), full_matrices=False)
    long_side = max(left.shape[1], right.shape[2])
    selections: list[Selection] = []
    for lines in blocks(len(values), LINES_AT_ONCE):
        selections += plan.classic.select_each([Spectrum(s, long_side) for s in values[lines]])
    kept = np.zeros_like(values)
    for line, selection in zip(kept, selections, strict=True):
        line[: selection.rank] = selection.kept
    filtered = np.zeros_like(data)
    filtered[live] = np.moveaxis((left * kept[:, None]) @ right, 0, 2)
    filtered[~data.any(axis=2)] = 0  # a pair that was not measured is not made up
    return Filtered(filtered.reshape(responses.shape), classic=selections)


def prf_tsvd(responses: Responses, plan: Plan) -> Filtered:
    """Truncate the one matrix (responses, lines), which keeps what they have in common (eq. 4)."""
    principal = truncate(responses, plan)
    return Filtered(plan.store(partial(principal.rebuild, principal.vectors), ()), principal)


def hankel_tsvd(responses: Responses, plan: Plan) -> Filtered:
    """Truncate the Hankel matrix of each row of (responses, lines) (eq. 6, 7)."""
    return _along_each(lambda rows: filter_series(responses[rows], plan), plan)


def prf_then_hankel(responses: Responses, plan: Plan) -> Filtered:
    """PH: apply eq. 4 to (responses, lines), and then eq. 7 to each response (section 2.2)."""
    principal = truncate(responses, plan)

    def both_stages(rows: slice) -> tuple[np.ndarray, list[Selection]]:
        return filter_mixtures(principal.weights[rows], principal.vectors, plan)

    return replace(_along_each(both_stages, plan), principal=principal)


def hankel_then_prf(responses: Responses, plan: Plan) -> Filtered:
    """HP: apply eq. 7 to each response, and then eq. 4 to (responses, lines) (section 2.2)."""
    first = hankel_tsvd(responses, plan)
    return replace(prf_tsvd(first.data, plan), hankel=first.hankel)


def hankel_in_prf(responses: Responses, plan: Plan) -> Filtered:
    """HiP: filter the few PRFs (rank, lines) instead of every response (eq. 8, 9)."""
    principal = truncate(responses, plan)
    vectors, selections = filter_series(principal.vectors, plan)
    return Filtered(plan.store(partial(principal.rebuild, vectors), ()), principal, selections)


def _along_each(
    stage: Callable[[slice], tuple[np.ndarray, list[Selection]]], plan: Plan
) -> Filtered:
    """Store the (rows, lines) that a Hankel `stage` gives for any rows, with its selections."""
    selections: list[Selection] = []

    def make(rows: slice) -> np.ndarray:
        clean, chosen = stage(rows)
        selections.extend(chosen if plan.keeps_details else ())
        return clean

    return Filtered(plan.store(make, ()), hankel=selections)
