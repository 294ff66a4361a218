"""Run a filter on a whole dataset, in the domain that the plan names."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError, as_numbers
from .filters import Filter, Filtered
from .numerics.fourier import to_frequency, to_time
from .numerics.parallel import own_threads
from .plan import Plan

FEWEST_LINES = 4  # with fewer, a Hankel matrix has nothing to truncate


def apply(run: Filter, data: ArrayLike, plan: Plan | None = None) -> Filtered:
    """Filter `data` (outputs, inputs, lines) with `run`, which is one of the six filters.

    Complex values are FRFs on an even grid, and real ones are time signals. They are not changed.
    """
    cube = as_numbers(data)
    if cube.ndim != 3 or cube.shape[2] < FEWEST_LINES:
        raise InputError(
            f"The data has the shape {cube.shape}. Give (outputs, inputs, lines), with at least "
            f"{FEWEST_LINES} lines."
        )
    return apply_unchecked(run, in_double(cube), plan or Plan())


def apply_unchecked(run: Filter, cube: np.ndarray, plan: Plan) -> Filtered:
    """Do as `apply` does, for a `cube` (outputs, inputs, lines) that is finite and `in_double`."""
    flat, plan = cube.reshape(-1, cube.shape[2]), replace(plan, inputs=cube.shape[1])
    via_spectra = plan.domain == "frequency" and not np.iscomplexobj(cube)
    with own_threads():
        filtered = run(to_frequency(flat) if via_spectra else flat, plan)
        clean = to_time(filtered.data[:], cube.shape[2]) if via_spectra else filtered.data[:]
    return replace(filtered, data=keep_empty_rest_line(clean.reshape(cube.shape), cube))


def in_double(array: np.ndarray) -> np.ndarray:
    """Return an `array` of any shape as the solvers need it: in double precision and C order."""
    return np.ascontiguousarray(array, complex if np.iscomplexobj(array) else float)


def keep_empty_rest_line(filtered: np.ndarray, original: np.ndarray) -> np.ndarray:
    """Zero the 0 Hz line of `filtered` FRFs (…, lines) wherever the `original` leaves it empty."""
    if np.iscomplexobj(filtered):
        filtered[original[..., 0] == 0, 0] = 0
    return filtered
