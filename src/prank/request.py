"""Check what a caller asks for, and turn it into a plan."""

from collections.abc import Collection

from .errors import InputError
from .filters import METHODS
from .parallel import allowed_threads
from .plan import Plan
from .selectors import E15, Selector, is_whole

FEWEST_LINES = 4


def make_plan(
    method: str,
    domain: str | None,
    selectors: dict[str, Selector | None],
    solver: str,
    window: int | None,
    threads: int | None,
) -> Plan:
    _check_choice("method", method, METHODS)
    _check_choice("domain", "time" if domain is None else domain, ("time", "frequency"))
    _check_choice("solver", solver, ("fast", "dense"))
    stages = METHODS[method].stages
    for stage, selector in selectors.items():
        if selector is not None and stage not in stages:
            raise InputError(
                f"The method {method!r} has no {stage} stage, so it takes no {stage} selector. "
                f"Its stages: {', '.join(stages)}."
            )
        if not isinstance(selector, Selector | None):
            raise InputError(
                f"{stage}={selector!r} is no selector. Give prank.Rank(4), prank.Threshold(0.4), "
                "prank.Relative(0.02) or prank.E15(0.1), with a value of your own."
            )
    if window is not None and "hankel" not in stages:
        raise InputError(f"The method {method!r} has no hankel stage, so it takes no window.")
    for name, count in (("window", window), ("threads", threads)):
        if count is not None and not (is_whole(count) and count >= 1):
            raise InputError(f"{name} must be a positive whole number, not {count!r}.")
    return Plan(
        domain="frequency" if METHODS[method].on_lines else domain or "time",
        dense=solver == "dense",
        window=window,
        chosen=tuple(stage for stage, selector in selectors.items() if selector),
        threads=threads or allowed_threads(),
        **{stage: selector or E15() for stage, selector in selectors.items()},
    )


def _check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"There is no {name} {value!r}. Choose from {', '.join(choices)}.")


def check_lines(shape: tuple[int, ...], axis: int) -> None:
    if shape[axis] < FEWEST_LINES:
        raise InputError(
            f"The data of shape {shape} has {shape[axis]} lines along axis {axis}, and at least "
            f"{FEWEST_LINES} are needed. If the lines lie along another axis, set axis=."
        )
