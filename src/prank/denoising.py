"""The one entry to all filters."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .arrays import as_numbers, lines_last
from .conclusion import conclude, data_warnings, method_warnings
from .dataset import Dataset
from .domains import keep_empty_rest_line, to_frequency, to_time
from .errors import InputError
from .filters import METHODS
from .parallel import single_threaded_blas
from .physics import make_reciprocal
from .request import check_lines, make_plan
from .result import Result
from .selectors import Selector
from .tones import describe_spikes
from .trust import describe_suspects, estimate_noise, find_suspects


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
    plan = make_plan(method, domain, selectors, solver, window, threads)
    dataset = data if isinstance(data, Dataset) else None
    array = as_numbers(data.data if isinstance(data, Dataset) else data)
    is_frf = np.iscomplexobj(array)
    cube = np.ascontiguousarray(lines_last(array, axis), complex if is_frf else float)
    check_lines(array.shape, axis)
    via_spectra = plan.domain == "frequency" and not is_frf
    with single_threaded_blas():
        filtered = METHODS[method].run(to_frequency(cube) if via_spectra else cube, plan)
        clean = to_time(filtered.data, cube.shape[2]) if via_spectra else filtered.data
        clean = keep_empty_rest_line(clean.reshape(cube.shape), cube)
        if reciprocal:
            clean = make_reciprocal(dataset or _square_dataset(cube), clean)
        before, after = (each.reshape(-1, cube.shape[2]) for each in (cube, clean))
        noise, suspects = (
            estimate_noise(before),
            find_suspects(before, after, cube.shape[1], plan.threads),
        )
    clean = np.moveaxis(clean.reshape(np.moveaxis(array, axis, -1).shape), -1, axis)
    clean = clean.astype(array.dtype if array.dtype.kind in "fc" else float, copy=False)
    notes = (
        *data_warnings(np.asarray(cube.any(axis=2)), cube.shape[2]),
        *method_warnings(method, domain),
        *describe_spikes(filtered.spikes, (*cube.shape[:2], len(noise)), dataset),
        *describe_suspects(suspects, dataset),
    )
    return conclude(replace(filtered, data=clean), method, plan.domain, noise, suspects, notes)


def _square_dataset(cube: np.ndarray) -> Dataset:
    if cube.shape[0] != cube.shape[1]:
        raise InputError("Reciprocity needs a square array, or a Dataset with DoF labels.")
    return Dataset(cube, np.arange(cube.shape[2]))
