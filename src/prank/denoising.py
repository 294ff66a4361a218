"""The one entry to all filters."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .arrays import as_numbers, lines_last
from .dataset import Dataset
from .domains import to_frequency, to_time
from .errors import InputError, warn
from .filters import METHODS
from .parallel import allowed_threads, single_threaded_blas
from .physics import make_reciprocal
from .plan import Plan
from .result import Result
from .selectors import E15, Selector, is_whole
from .trust import describe_suspects, estimate_noise, find_suspects

FEWEST_LINES = 4


def denoise(
    data: ArrayLike | Dataset,
    method: str = "hip",
    *,
    domain: str | None = None,
    prf: Selector | None = None,
    hankel: Selector | None = None,
    classic: Selector | None = None,
    solver: str = "fast",
    axis: int = -1,
    window: int | None = None,
    threads: int | None = None,
    reciprocal: bool = False,
) -> Result:
    """Remove noise from a set of FRFs or time signals.

    Parameters
    ----------
    data
        (outputs, inputs, lines), (responses, lines) or one response. Complex values are FRFs on
        an even grid, from 0 Hz or not; real values are time signals. It is never changed.
        With a `Dataset`, warnings speak of Hz and labels.
    method
        "classic", "prf", "hankel", "ph", "hp", "hip", or our own "adaptive".
    domain
        Where the SVDs are taken: "time" (the default) or "frequency". "classic" and "adaptive"
        always work on frequency lines.
    prf, hankel, classic
        How that stage chooses its rank: `Rank`, `Threshold`, `Relative` or `E15` (the default).
        "adaptive" needs none, and applies a `prf` selector to its result if one is given.
    solver
        "fast", or "dense" for the literal algorithm.
    axis
        The axis of the lines; 0 for pyFBS.
    window
        The rows of each Hankel matrix; half the series by default.
    threads
        The most cores to use; by default as many as BLAS is allowed.
    reciprocal
        Average Y_ab with Y_ba after filtering. A `Dataset` is paired by its labels; an array
        must be square, with the same DoFs in the same order on both sides.

    Raises
    ------
    InputError
        For empty, wrongly shaped or non-finite data, and for settings that do not fit.
    """
    selectors = {"prf": prf, "hankel": hankel, "classic": classic}
    plan = _make_plan(method, domain, selectors, solver, window, threads)
    dataset = data if isinstance(data, Dataset) else None
    array = as_numbers(data.data if isinstance(data, Dataset) else data)
    is_frf = np.iscomplexobj(array)
    cube = np.ascontiguousarray(lines_last(array, axis), complex if is_frf else float)
    if cube.shape[2] < FEWEST_LINES:
        raise InputError(
            f"The data of shape {array.shape} has {cube.shape[2]} lines along axis {axis}, and "
            f"at least {FEWEST_LINES} are needed. If the lines lie along another axis, set axis=."
        )
    via_spectra = plan.domain == "frequency" and not is_frf
    with single_threaded_blas():
        filtered = METHODS[method].run(to_frequency(cube) if via_spectra else cube, plan)
    clean = to_time(filtered.data, cube.shape[2]) if via_spectra else filtered.data
    clean = clean.reshape(cube.shape)
    if is_frf:  # a 0 Hz line that was left empty stays so
        clean[cube[..., 0] == 0, 0] = 0
    if reciprocal:
        clean = make_reciprocal(dataset or _square_dataset(cube), clean)
    suspects = find_suspects(cube, clean)
    clean = np.moveaxis(clean.reshape(np.moveaxis(array, axis, -1).shape), -1, axis)
    principal = filtered.principal
    result = Result(
        data=clean.astype(array.dtype if array.dtype.kind in "fc" else float, copy=False),
        method=method,
        domain=plan.domain,
        prf=principal.selection if principal else None,
        prfs=principal.vectors if principal else None,
        hankel=tuple(filtered.hankel),
        classic=tuple(filtered.classic),
        noise=estimate_noise(cube),
        suspects=suspects,
        warnings=(),
    )
    notes = (
        *_data_warnings(cube),
        *_method_warnings(method, domain),
        *filtered.warnings,
        *_stage_warnings(result),
    )
    notes += (describe_suspects(suspects, dataset),) if suspects else ()
    for note in notes:
        warn(note)
    return replace(result, warnings=notes)


def _square_dataset(cube: np.ndarray) -> Dataset:
    if cube.shape[0] != cube.shape[1]:
        raise InputError("Reciprocity needs a square array, or a Dataset with DoF labels.")
    return Dataset(cube, np.arange(cube.shape[2]))


def _make_plan(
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


def _data_warnings(cube: np.ndarray) -> Iterator[str]:
    dead = [tuple(pair) for pair in np.argwhere(~cube.any(axis=2)).tolist()]
    if len(dead) == cube[..., 0].size:
        yield "The data is all zero, and so is the result."
    elif dead:
        listed = ", ".join(map(str, dead[:6])) + (", …" if len(dead) > 6 else "")
        yield f"Dead channels are all zero and stay so: (output, input) = {listed}."
    if cube.shape[2] < 50 and cube.shape[0] > 4 * cube.shape[2]:
        yield (
            f"The data was taken as {cube.shape[0]} outputs of only {cube.shape[2]} lines. "
            "If the lines come first, as in pyFBS, pass axis=0."
        )


def _method_warnings(method: str, domain: str | None) -> Iterator[str]:
    if METHODS[method].on_lines and domain == "time":
        yield f"The method {method!r} is defined on frequency lines, and was applied there."
    if method in ("hankel", "ph", "hp") and domain == "frequency":
        yield "A Hankel filter on whole FRFs can flatten sharp peaks. Prefer the time domain."


def _stage_warnings(result: Result) -> Iterator[str]:
    for stage, selections in result.stages.items():
        for text, count in Counter(each.warning for each in selections if each.warning).items():
            share = f" ({count} of {len(selections)} matrices)" if len(selections) > 1 else ""
            yield f"In the {stage} stage{share}, {text}."
