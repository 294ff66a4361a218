"""`denoise`, in its two steps: filter, then diagnose."""

import time
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..adaptive import InformedPlan
from ..core import (
    Selector,
    apply_unchecked,
    as_numbers,
    check_choice,
    in_double,
    own_threads,
)
from ..data import (
    FORMS,
    Dataset,
    coherence_of,
    has_values,
    lines_last,
    places_of,
    spread_over_time,
    with_empty_rest_line,
)
from ..errors import InputError
from .diagnosis import diagnose
from .methods import Annotated, default_method
from .own import OwnFilter, own_method
from .physics.block import MobilityBlock
from .physics.faults import describe_faults
from .physics.passive import make_passive
from .physics.reciprocity import make_reciprocal
from .physics.twins import with_merged_twins
from .request import Request, check_lines
from .result import Result
from .units import in_one_unit, one_unit


def denoise(
    data: ArrayLike | Dataset,
    method: str | OwnFilter | None = None,
    *,
    domain: str | None = None,
    prf: Selector | None = None,
    hankel: Selector | None = None,
    classic: Selector | None = None,
    solver: str | None = None,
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
        With a `Dataset`, warnings speak of Hz and labels, and mixed units are filtered as one.
    method
        "classic", "prf", "hankel", "ph", "hp", "hip", or our own "adaptive". That is the default,
        unless a domain, a rank rule, a solver or a window asks for the paper's "hip". Or a
        function of yours, `function(frfs, hertz)`, that returns new values in the shape of `frfs`,
        which is always (outputs, inputs, lines). `hertz` holds the seconds of time signals, and
        the line numbers of a plain array.
    domain
        Where the SVDs are taken: "time" (the default) or "frequency". "classic" and "adaptive"
        always work on frequency lines.
    prf, hankel, classic
        How that stage chooses its rank: `Rank`, `Threshold`, `Relative` or `E15` (the default).
        "adaptive" needs none, and applies a `prf` selector to its result if one is given.
    solver
        "fast" (the default), or "dense" for the literal algorithm.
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
        For empty, wrongly shaped or non-finite data, for settings that do not fit, and for a
        function that fails, changes its input, or returns other than finite values of its shape.

    Examples
    --------
    >>> prank.denoise(frfs).data.shape
    (6, 5, 301)
    """
    start = time.perf_counter()
    settings: dict = {"domain": domain, "solver": solver, "window": window, "threads": threads}
    settings |= {"prf": prf, "hankel": hankel, "classic": classic}
    dataset, array = data if isinstance(data, Dataset) else None, _as_array(data, axis)
    cube = in_double(lines_last(array, axis))
    check_lines(array.shape, axis)
    if callable(method):
        own = own_method(method, dataset or Dataset(cube, np.arange(cube.shape[2])))
        request = Request.of(own.label, own, **settings)
    else:
        request = Request.of(default_method(settings) if method is None else method, **settings)
    block = _passive_block(dataset, cube, passive)

    with own_threads():
        filtered = _filter(request, cube, dataset, reciprocal, block)
        faults = describe_faults(block) if block else ()
        raw = cube.reshape(-1, cube.shape[2])
        result = diagnose(request, raw, filtered, has_values(cube), dataset, faults)

    settings |= {"reciprocal": reciprocal, "passive": passive}
    result = replace(
        _shaped_like(result, array, axis), function=method if callable(method) else None
    )
    if request.method.fits_resonances:
        result = replace(result, _survey=filtered.noise, _mark=np.vdot(raw, filtered.data))
    return replace(result, settings=settings, seconds=time.perf_counter() - start)


def _filter(
    request: Request,
    cube: np.ndarray,
    dataset: Dataset | None,
    reciprocal: bool,
    block: MobilityBlock | None,
) -> Annotated:
    """Filter `cube` (outputs, inputs, lines) and impose the physics. Returns (responses, lines)."""
    run, method = request.run, request.method
    if dataset and (si := one_unit(request, dataset)):
        run = partial(in_one_unit, run, si)
    merges_twins = block is not None and method.fits_resonances
    if block and merges_twins:
        run = partial(with_merged_twins, run, block)
    plan = InformedPlan(
        **vars(request.plan), coherence=coherence_of(dataset), geometry=places_of(dataset)
    )
    if method.fits_resonances:  # it takes time signals to their spectra itself, from their hit on
        plan = replace(plan, domain="time")
    filtered = Annotated.of(apply_unchecked(run, cube, plan))
    clean, errors = filtered.data[:], filtered.uncertainty
    if errors is not None:
        if plan.domain == "frequency" and not np.iscomplexobj(cube):
            errors = spread_over_time(errors, cube.shape[2])
        errors = errors.reshape(cube.shape)
    if reciprocal:
        clean, lowered = make_reciprocal(dataset or _square_dataset(cube), clean, errors)
        errors = errors if merges_twins else lowered  # merged twins have one error between them
    if block:
        clean = make_passive(block, clean, causal=method.fits_resonances)
    return replace(filtered, data=clean.reshape(-1, cube.shape[2]), uncertainty=errors)


def _as_array(data: ArrayLike | Dataset, axis: int) -> np.ndarray:
    if not isinstance(data, Dataset):
        return as_numbers(with_empty_rest_line(data, axis))
    if axis not in (-1, 2):
        raise InputError(
            f"A Dataset has its lines last, so axis={axis!r} does not fit it. Leave that out here; "
            "for a file with its lines first, it is an option of prank.read."
        )
    return as_numbers(data.data)


def _shaped_like(result: Result, array: np.ndarray, axis: int) -> Result:
    """Give the result the shape and the precision of the user's `array`."""
    shape = np.moveaxis(array, axis, -1).shape

    def shaped(values: np.ndarray, dtype: np.dtype) -> np.ndarray:
        return np.moveaxis(values.reshape(shape), -1, axis).astype(dtype, copy=False)

    data = shaped(result.data, array.dtype if array.dtype.kind in "fc" else np.dtype(float))
    errors = None if result.uncertainty is None else shaped(result.uncertainty, data.real.dtype)
    return replace(result, data=data, uncertainty=errors, axis=axis)


def _passive_block(
    dataset: Dataset | None, cube: np.ndarray, passive: bool | str
) -> MobilityBlock | None:
    """Find the DoFs to make passive before the filter runs, so that bad labels cost no time."""
    if not passive:
        return None
    form = None if isinstance(passive, bool | np.bool_) else passive
    if form is not None:
        check_choice("form for passive", form, list(FORMS.values()))
    return MobilityBlock.of(dataset or _square_dataset(cube), form)


def _square_dataset(cube: np.ndarray) -> Dataset:
    if cube.shape[0] != cube.shape[1]:
        raise InputError("Reciprocity and passivity need a square array, or a labelled Dataset.")
    return Dataset(cube, np.arange(cube.shape[2]))
