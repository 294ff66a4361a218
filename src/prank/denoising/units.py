"""Bring the channels of a dataset to one unit and one form of FRF for a filter, and back."""

from dataclasses import replace

import numpy as np

from ..core import Filter, Plan, Responses
from ..data import Dataset, SiUnits, in_si
from ..noise import survey_sample
from .methods import Annotated
from .request import Request


def si_units(dataset: Dataset, form: str | None = None) -> SiUnits:
    """Do `in_si` with what only the noise tells: the sign convention, and a form that suits it.

    Padded FRFs become accelerances, since dividing by ω has smeared the padding over all lags.
    """
    if not dataset.is_frf:
        return in_si(dataset)
    found = survey_sample(dataset.data.reshape(-1, len(dataset.abscissa)))
    return in_si(dataset, form, found.mirrored, "accelerance" if found.padding else None)


def one_unit(request: Request, dataset: Dataset) -> SiUnits | None:
    """Return how to convert the `dataset`, or None if that would not change the result."""
    si, fits = in_si(dataset), request.method.fits_resonances
    if fits and in_si(dataset, to="accelerance").changes_form:
        si = si_units(dataset)
    elif request.mixes_responses and si.changes_form:
        si = in_si(dataset, mirrored=si_units(dataset).mirrored)
    if request.mixes_responses:
        return si if si.changes_form or np.ptp(si.scales) else None
    return si if fits and si.changes_form else None


def in_one_unit(run: Filter, si: SiUnits, responses: Responses, plan: Plan) -> Annotated:
    """Apply `run` to (responses, lines) in the form of `si`, and in the first response's unit."""
    raw, unit = responses[:].reshape(*si.scales.shape, -1), si.scales[0, 0]
    filtered = Annotated.of(run((si.convert(raw) / unit).reshape(responses.shape), plan))
    clean = si.restore(unit * filtered.data[:].reshape(raw.shape), raw)
    if (errors := filtered.uncertainty) is not None:
        errors = np.abs(si.restore(unit * errors.reshape(raw.shape).astype(raw.dtype), raw))
    return replace(filtered, data=clean, uncertainty=errors, noise=None)
