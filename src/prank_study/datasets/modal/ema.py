"""pyEMA behind two functions that avoid its silent traps."""

import warnings
from types import SimpleNamespace
from typing import Any

import numpy as np
from sdypy.EMA import Model

from prank import Dataset, InputError
from prank.subsets import band_lines

from ...running.settings import Settings

FORMS = {8: "receptance", 11: "mobility", 12: "accelerance"}


def band_of(dataset: Dataset, settings: Settings) -> tuple[float, float]:
    """Within the data, and above 0 Hz, where a receptance model is singular."""
    if not dataset.is_frf:
        raise InputError("Modal analysis needs FRFs, but the data are time signals. Add a force.")
    low, high = settings.get("band", (0, np.inf))
    low, high = max(low, dataset.abscissa[0], dataset.step), min(high, dataset.abscissa[-1])
    if high - low < 8 * dataset.step:
        raise InputError(f"The modal band leaves only {low:g} to {high:g} Hz. Widen it.")
    return low, high


def lscf(dataset: Dataset, settings: Settings) -> list[np.ndarray]:
    """The damped poles in the band (rad/s, upper half-plane), for each model order.

    The band is shifted to start at 0 Hz. pyEMA would fill the gap with zeros, and spend its order
    on them.
    """
    frfs, hertz = _in_band(dataset, settings)
    if not frfs.any():
        return []
    order = int(min(settings.get("order", 40), len(hertz) / 4))
    model = _model(frfs, dataset.step * np.arange(len(hertz)), pol_order_high=order)
    try:
        model.get_poles(show_progress=False)
    except np.linalg.LinAlgError as error:
        raise InputError(
            f"LSCF failed ({error}). Lower the modal order, or widen the band."
        ) from error
    low, high = 2 * np.pi * hertz[[0, -1]]
    shifted = (poles + 1j * low for poles in model.all_poles)
    return [p[(p.real < 0) & (p.imag > low) & (p.imag < high)] for p in shifted]


def lsfd(dataset: Dataset, poles: np.ndarray, settings: Settings) -> tuple[np.ndarray, np.ndarray]:
    """Residues (responses, poles), and the FRFs that they give, which are 0 outside the band."""
    fit = np.zeros_like(dataset.data).reshape(-1, len(dataset.abscissa))
    if len(poles) == 0:
        return np.empty((len(fit), 0), complex), fit.reshape(dataset.data.shape)
    frfs, hertz = _in_band(dataset, settings)
    # Any object with these two attributes can lend its poles.
    lender = SimpleNamespace(all_poles=[poles], pole_ind=[[0, k] for k in range(len(poles))])
    stated = FORMS.get(dataset.outputs[0].quantity) or settings.get("form")
    fits = []
    for form in [stated] if stated else FORMS.values():
        model = _model(frfs, hertz, frf_form=form)
        fits.append(model.get_constants(whose_poles=lender, f_upper=model.freq[-1]))
    lines, residues = min(fits, key=lambda each: np.linalg.norm(each[0] - frfs[:, :-1]))
    fit[:, np.isin(dataset.abscissa, hertz[:-1])] = lines
    return residues, fit.reshape(dataset.data.shape)


def _in_band(dataset: Dataset, settings: Settings) -> tuple[np.ndarray, np.ndarray]:
    lines = band_lines(dataset.abscissa, *band_of(dataset, settings))
    return dataset.data.reshape(-1, len(dataset.abscissa))[:, lines], dataset.abscissa[lines]


def _model(frfs: np.ndarray, hertz: np.ndarray, **options: Any) -> Model:
    """It leaves out the last line, and its LSCF fails in silence with a lower limit of 0."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return Model(frfs, hertz, lower=hertz[0] or hertz[1], upper=hertz[-1], **options)
