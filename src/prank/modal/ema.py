"""Call pyEMA's LSCF and LSFD in ways that avoid its silent traps."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np

from ..data import ORDERS_OF, Dataset, band_lines, in_si
from ..errors import InputError
from .local_fit import Window, around
from .peaks import Peak, fitted_poles

FrequencyRange = tuple[float, float]
ORDER = 40  # the highest model order of LSCF, unless the user names another
FEWEST_LINES = 8  # in the band


def band_of(dataset: Dataset, band: Sequence[float] | None = None) -> FrequencyRange:
    """Limit `band` to the data, and to above 0 Hz, where a receptance model is singular."""
    first, last = dataset.abscissa[[0, -1]]
    if band is not None and (np.shape(band) != (2,) or not band[0] < band[1]):
        raise InputError(f"The modal band must be a low and a high frequency, not {band}.")
    wanted = (first, last) if band is None else band
    low, high = max(wanted[0], first, dataset.step), min(wanted[1], last)
    if high - low < FEWEST_LINES * dataset.step:
        raise InputError(
            f"The modal band of {wanted[0]:g} to {wanted[1]:g} Hz holds too few lines of the data, "
            f"which runs from {first:g} to {last:g} Hz. Move or widen it."
        )
    return low, high


def lscf(dataset: Dataset, band: FrequencyRange, order: int = ORDER) -> list[np.ndarray]:
    """Find the damped poles in the band (rad/s, upper half-plane), for each model order.

    The band is shifted to start at 0 Hz. pyEMA would fill the gap with zeros, and spend its order
    on them.
    """
    frfs, hertz = _in_band(dataset, band)
    if not frfs.any():
        return []
    order = int(min(order, len(hertz) / 4))
    model = _model(frfs, dataset.step * np.arange(len(hertz)), pol_order_high=order)
    try:
        model.get_poles(show_progress=False)
    except np.linalg.LinAlgError as error:
        message = f"LSCF failed ({error}). Lower the modal order, or widen the band."
        raise InputError(message) from error
    low, high = 2 * np.pi * hertz[[0, -1]]
    shifted = (poles + 1j * low for poles in model.all_poles)
    return [p[(p.real < 0) & (p.imag > low) & (p.imag < high)] for p in shifted]


def lsfd(
    dataset: Dataset,
    poles: np.ndarray,
    band: FrequencyRange,
    form: str | None = None,
    mirrored: bool = False,
) -> tuple[str, np.ndarray, np.ndarray]:
    """Return the form, the receptance's residues (responses, poles), and the FRFs that they give.

    Both are in the dataset's units, and the FRFs are 0 outside the band. Where neither the data
    nor `form` tells which form the FRFs have, the best fit of the three is taken.
    """
    si, fit = in_si(dataset, form, mirrored), np.zeros_like(dataset.data)
    forms = [si.form] if si.form else list(ORDERS_OF)
    if len(poles) == 0:
        return forms[0], np.empty((si.scales.size, 0), complex), fit
    frfs, hertz = _in_band(replace(dataset, data=si.convert(dataset.data)), band)
    fits = {each: _constants(frfs, hertz, poles, each) for each in forms}
    best = min(fits, key=lambda each: np.linalg.norm(fits[each][0] - frfs[:, :-1]))
    fit[..., np.isin(dataset.abscissa, hertz[:-1])] = fits[best][0].reshape(*si.scales.shape, -1)
    return best, fits[best][1] / si.scales.reshape(-1, 1), si.restore(fit, 0 * fit)


def local_residues(
    dataset: Dataset, poles: np.ndarray, form: str, mirrored: bool = False
) -> np.ndarray:
    """Return the residues as `lsfd` does, but each from the lines around its pole.

    Over the whole band LSFD weighs all lines alike, so its misfit at the strong modes bends the
    shapes of the weak ones, such as the lowest of an accelerance.
    """
    peaks = [Peak(each) for each in poles / (2 * np.pi * dataset.step)]
    numbers = dataset.abscissa[dataset.abscissa > 0] / dataset.step
    windows = [around(numbers, peaks, k) for k in range(len(peaks))]
    return peak_residues(dataset, peaks, windows, form, mirrored)


def peak_residues(
    dataset: Dataset, peaks: list[Peak], windows: list[Window], form: str, mirrored: bool = False
) -> np.ndarray:
    """Do `local_residues` for the first peak in each of the `windows`. The `peaks` are in lines."""
    si, above = in_si(dataset, form, mirrored), dataset.abscissa > 0
    frfs = si.convert(dataset.data).reshape(-1, len(above))[:, above]
    hertz = dataset.abscissa[above]
    residues = np.empty((len(frfs), len(windows)), complex)
    for column, (lines, near) in enumerate(windows):
        poles = 2 * np.pi * dataset.step * fitted_poles(peaks[j] for j in near)
        of_poles = _constants(frfs[:, lines], hertz[lines], poles, form)[1]
        residues[:, column] = peaks[near[0]].combined(of_poles.T)
    return residues / si.scales.reshape(-1, 1)


def _constants(
    frfs: np.ndarray, hertz: np.ndarray, poles: np.ndarray, form: str
) -> tuple[np.ndarray, np.ndarray]:
    """Run LSFD on `frfs` (responses, lines), and return its fit and the residues."""
    # In units of the band's top, or rounding would drop terms that differ by ω⁴ in size.
    top, order = hertz[-1] * 2 * np.pi, ORDERS_OF[form]
    # Any object with these two attributes can lend its poles.
    lender = SimpleNamespace(all_poles=[poles / top], pole_ind=[[0, k] for k in range(len(poles))])
    model = _model(frfs, hertz / top, frf_form=form)
    fit, residues = model.get_constants(whose_poles=lender, f_upper=model.freq[-1])
    return fit, residues * top ** (1 - order)


def _in_band(dataset: Dataset, band: FrequencyRange) -> tuple[np.ndarray, np.ndarray]:
    lines = band_lines(dataset.abscissa, *band)
    return dataset.data.reshape(-1, len(dataset.abscissa))[:, lines], dataset.abscissa[lines]


def _model(frfs: np.ndarray, hertz: np.ndarray, **options: Any) -> Any:
    """Make pyEMA's model. It drops the last line, and a lower limit of 0 silently breaks LSCF."""
    from sdypy.EMA import Model  # here, since it takes a second and loads Matplotlib

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return Model(frfs, hertz, lower=hertz[0] or hertz[1], upper=hertz[-1], **options)
