"""pyEMA behind two functions that avoid its silent traps."""

import warnings
from types import SimpleNamespace

import numpy as np
from sdypy.EMA import Model

from prank import Dataset, InputError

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
    """The damped poles in the band (rad/s, upper half-plane), for each model order."""
    low, high = band_of(dataset, settings)
    if not dataset.data.any():
        return []
    model, shift = _model(dataset, settings)
    try:
        model.get_poles(show_progress=False)
    except np.linalg.LinAlgError as error:
        raise InputError(
            f"LSCF failed ({error}). Lower the modal order, or widen the band."
        ) from error
    shifted = (poles + 2j * np.pi * shift for poles in model.all_poles)
    return [
        p[(p.real < 0) & (p.imag > 2 * np.pi * low) & (p.imag < 2 * np.pi * high)] for p in shifted
    ]


def lsfd(dataset: Dataset, poles: np.ndarray, settings: Settings) -> tuple[np.ndarray, np.ndarray]:
    """Residues (responses, poles), and the FRFs that they give, which are 0 outside the band."""
    fit = np.zeros_like(dataset.data).reshape(-1, len(dataset.abscissa))
    if len(poles) == 0:
        return np.empty((len(fit), 0), complex), fit.reshape(dataset.data.shape)
    model, shift = _model(dataset, settings)
    # Any object with these two attributes can lend its poles.
    lender = SimpleNamespace(all_poles=[poles], pole_ind=[[0, k] for k in range(len(poles))])
    model.freq = model.freq + shift
    lines, residues = model.get_constants(whose_poles=lender, f_upper=model.freq[-1])
    padding = round(dataset.abscissa[0] / dataset.step)
    fit[:, : lines.shape[1] - padding] = np.nan_to_num(lines[:, padding:], posinf=0, neginf=0)
    fit[:, dataset.abscissa < model.lower] = 0
    return residues, fit.reshape(dataset.data.shape)


def _model(dataset: Dataset, settings: Settings) -> tuple[Model, float]:
    """A model on an axis from exactly 0 Hz, and what that axis lacks of the true one."""
    low, high = band_of(dataset, settings)
    padding = round(dataset.abscissa[0] / dataset.step)
    frfs = np.pad(dataset.data.reshape(-1, len(dataset.abscissa)), ((0, 0), (padding, 0)))
    hertz = dataset.step * np.arange(frfs.shape[1])
    form = FORMS.get(dataset.outputs[0].quantity) or settings.get("form", "accelerance")
    order = int(min(settings.get("order", 40), (high - low) / dataset.step / 4))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = Model(
            frfs, hertz, lower=low, upper=min(high, hertz[-1]), pol_order_high=order, frf_form=form
        )
    return model, dataset.abscissa[0] - hertz[padding]
