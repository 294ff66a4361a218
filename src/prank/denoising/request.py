"""A method and its settings, checked before any work is done."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..core import FEWEST_LINES, STAGES, Plan, Responses, check_choice, prf_tsvd
from ..errors import InputError
from .forecast import Forecast
from .methods import METHODS, Annotated, Method


@dataclass(frozen=True)
class Request:
    """A `method` and its `name`, the `settings` that the user gave, and the `plan` they make."""

    name: str
    method: Method
    settings: dict[str, Any]
    plan: Plan

    @classmethod
    def of(cls, name: str, own: Method | None = None, **settings: Any) -> "Request":
        """Check the `settings`, which are fields of a `Plan`. None leaves one at its default.

        The method is the user's `own`, or else ours of this `name`.
        """
        if own is None:
            check_choice("method", name, METHODS)
        method, given = own or METHODS[name], {k: v for k, v in settings.items() if v is not None}
        for stage in STAGES:
            if stage in given and stage not in method.stages:
                cause = f"The method {name!r} has no {stage} stage, so it takes no {stage} selector"
                raise InputError(f"{cause}. Its stages: {', '.join(method.stages) or 'none'}.")
        if "window" in given and "hankel" not in method.stages:
            raise InputError(f"The method {name!r} has no hankel stage, so it takes no window.")
        plan = Plan(**given, monitor=lambda *work: Forecast(*work).series_done)
        if method.on_lines:
            plan = replace(plan, domain="frequency")
        return cls(name, method, given, plan)

    @property
    def mixes_responses(self) -> bool:
        """Whether an SVD takes the responses as they are, so that their units matter."""
        across = {"prf", "classic"} & set(self.method.stages)
        return bool(across) and (self.method.needs_rank or "prf" in self.settings)

    def run(self, responses: Responses, plan: Plan) -> Annotated:
        """Filter (responses, lines). A method that needs no rank is cut to one that was given."""
        first = Annotated.of(self.method.run(responses, plan))
        if self.method.needs_rank or "prf" not in self.settings:
            return first
        cut, errors = prf_tsvd(first.data, replace(plan, domain="time")), first.uncertainty
        if errors is not None:  # the rank may be too low
            errors = np.hypot(errors, np.abs(cut.data[:] - first.data[:]))
        return replace(first, data=cut.data, principal=cut.principal, uncertainty=errors)


def check_lines(shape: tuple[int, ...], axis: int) -> None:
    if shape[axis] < FEWEST_LINES:
        raise InputError(
            f"The data of shape {shape} has {shape[axis]} lines along axis {axis}, and at least "
            f"{FEWEST_LINES} are needed. If the lines lie along another axis, set axis=."
        )
