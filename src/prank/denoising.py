"""The one entry to all filters: check the request, filter, check the result."""

import time
from collections.abc import Collection
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .arrays import as_numbers, has_values, is_whole, lines_last, with_empty_rest_line
from .checks.block import Block
from .checks.faults import describe_faults
from .checks.passive import make_passive
from .checks.physics import FORMS, make_reciprocal, reciprocal_errors
from .checks.spectra import survey_sample
from .checks.suspects import describe_suspects, describe_unexcited, find_suspects
from .checks.tones import describe_spikes
from .checks.twins import Twins
from .dataset import Dataset
from .errors import InputError
from .filters import METHODS, Filtered, adaptive, keep_empty_rest_line
from .numerics.fourier import spread_over_time, to_frequency, to_time
from .numerics.parallel import allowed_threads, rows_in_place, single_threaded_blas
from .plan import Plan
from .ranks.selectors import E15, Selector
from .result import Result, conclude, data_warnings, method_warnings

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
    passive: bool | str = False,
) -> Result:
    """Remove noise from a set of FRFs or time signals.

    Parameters
    ----------
    data
        (outputs, inputs, lines), (responses, lines) or one response. Complex values are FRFs on
        an even grid, from 0 Hz or not; real values are time signals. It is never changed.
        A NaN on the first line of FRFs is taken as 0.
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
        The axis of the lines in an array; 0 for pyFBS.
    window
        The rows of each Hankel matrix; half the series by default.
    threads
        The most cores to use; by default as many as BLAS is allowed.
    reciprocal
        Average Y_ab with Y_ba after filtering. A `Dataset` is paired by its labels; an array
        must be square, with the same DoFs in the same order on both sides.
    passive
        Make the DoFs that are both outputs and inputs reciprocal and passive.
        They are paired as for `reciprocal`. In place of True, "receptance", "mobility" or
        "accelerance" gives the form where the data does not state it. A warning names any DoF
        at which the raw data breaks these laws by far more than its noise.

    Raises
    ------
    InputError
        For empty, wrongly shaped or non-finite data, and for settings that do not fit.

    Examples
    --------
    >>> prank.denoise(frfs, "adaptive").data.shape
    (6, 5, 301)
    """
    start = time.perf_counter()
    selectors = {"prf": prf, "hankel": hankel, "classic": classic}
    plan = make_plan(method, domain, selectors, solver, window, threads)
    dataset = data if isinstance(data, Dataset) else None
    if dataset and axis not in (-1, 2):
        raise InputError(
            f"A Dataset has its lines last, so axis={axis!r} does not fit it. Leave that out here; "
            "for a file with its lines first, it is an option of prank.read."
        )
    array = as_numbers(data.data if isinstance(data, Dataset) else with_empty_rest_line(data, axis))
    is_frf = np.iscomplexobj(array)
    cube = np.ascontiguousarray(lines_last(array, axis), complex if is_frf else float)
    check_lines(array.shape, axis)
    via_spectra = plan.domain == "frequency" and not is_frf
    block = _block_of(dataset, cube, passive)
    with single_threaded_blas(), rows_in_place():
        plan, flat = replace(plan, inputs=cube.shape[1]), cube.reshape(-1, cube.shape[2])
        if block and method == "adaptive":
            filtered = _with_merged_twins(block, cube, plan)
        else:
            filtered = METHODS[method].run(to_frequency(flat) if via_spectra else flat, plan)
        clean = to_time(filtered.data[:], cube.shape[2]) if via_spectra else filtered.data[:]
        clean = keep_empty_rest_line(clean.reshape(cube.shape), cube)
        errors = _errors_of(filtered, cube, via_spectra)
        if reciprocal:
            labelled = dataset or _square_dataset(cube)
            clean = make_reciprocal(labelled, clean)
            if errors is not None and not block:  # merged twins have one error between them
                errors = reciprocal_errors(labelled, errors)
        faults = list(describe_faults(block)) if block else []
        clean = make_passive(block, clean, method) if block else clean
        noise = survey_sample(flat)
        suspects = find_suspects(
            flat, clean.reshape(flat.shape), cube.shape[1], plan.threads, noise
        )

    def as_given(values: np.ndarray, dtype: np.dtype) -> np.ndarray:
        values = np.moveaxis(values.reshape(np.moveaxis(array, axis, -1).shape), -1, axis)
        return values.astype(dtype, copy=False)

    clean = as_given(clean, array.dtype if array.dtype.kind in "fc" else np.dtype(float))
    errors = None if errors is None else as_given(errors, clean.real.dtype)
    notes = (
        *data_warnings(has_values(cube), cube.shape[2]),
        *method_warnings(method, domain),
        *faults,
        *describe_unexcited(noise.unexcited, dataset),
        *describe_spikes(filtered.spikes, (*cube.shape[:2], len(noise.unexcited)), dataset),
        *describe_suspects(suspects, dataset, len(filtered.spikes) > 0),
    )
    filtered = replace(filtered, uncertainty=errors)
    result = conclude(clean, filtered, method, plan.domain, noise.rms, suspects, notes)
    settings: dict = {"domain": domain, "solver": solver, "window": window, "threads": threads}
    settings |= {**selectors, "reciprocal": reciprocal, "passive": passive}
    return replace(result, axis=axis, settings=settings, seconds=time.perf_counter() - start)


def _with_merged_twins(block: Block, cube: np.ndarray, plan: Plan) -> Filtered:
    twins = Twins.merged(block, cube)
    filtered = adaptive(twins.data.reshape(-1, cube.shape[2]), plan)
    errors = _errors_of(filtered, cube, via_spectra=False)
    return replace(
        filtered,
        data=twins.restored(filtered.data[:].reshape(cube.shape)),
        uncertainty=None if errors is None else twins.restored_errors(errors),
    )


def _errors_of(filtered: Filtered, cube: np.ndarray, via_spectra: bool) -> np.ndarray | None:
    if filtered.uncertainty is None:
        return None
    errors = (
        spread_over_time(filtered.uncertainty, cube.shape[2])
        if via_spectra
        else filtered.uncertainty
    )
    return errors.reshape(cube.shape)


def _block_of(dataset: Dataset | None, cube: np.ndarray, passive: bool | str) -> Block | None:
    """Before the filter runs, so that labels that do not fit cost no time."""
    if not passive:
        return None
    form = None if isinstance(passive, bool | np.bool_) else passive
    if form is not None:
        _check_choice("form for passive", form, list(FORMS.values()))
    return Block.of(dataset or _square_dataset(cube), form)


def _square_dataset(cube: np.ndarray) -> Dataset:
    if cube.shape[0] != cube.shape[1]:
        raise InputError("Reciprocity and passivity need a square array, or a labelled Dataset.")
    return Dataset(cube, np.arange(cube.shape[2]))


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
        prf=selectors["prf"] or E15(),
        hankel=selectors["hankel"] or E15(),
        classic=selectors["classic"] or E15(),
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
