"""`modes`: check the request, identify the modes, and scale their shapes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .core import own_threads
from .data import FORMS, Channel, Dataset, and_more, free_decay, in_si, spectra_from
from .denoising import Result
from .errors import InputError, gathering_warnings, option, warn
from .modal import (
    NEEDS,
    NO_MODES,
    ORDER,
    OTHER_SHAPE,
    FoundModes,
    Request,
    band_of,
    identify,
    is_harmonic,
    mass_shapes,
)
from .verdict import as_dataset, laid_over, method_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SCALINGS = ("mass", "largest")
LEAST_ORDER = 4  # a pole must recur in three orders
MOST_NAMED = 4  # channels in a warning
ALREADY_FILTERED = (
    "The data was filtered by {}, so the modes have no ± and were not checked on raw data. "
    "Give the raw data for both."
)


@dataclass(frozen=True, eq=False, repr=False)
class Modes(FoundModes):
    """Modes by rising frequency. Its `str` is their table.

    Attributes
    ----------
    frequency, damping
        (modes,): the undamped frequency in Hz, and the damping ratio, without a window's part.
    frequency_error, damping_error
        (modes,): their standard deviations from the random noise, and from what else the fit
        leaves. They do not cover leakage, or a structure that changes between tests. They are NaN
        if the data was filtered before it was given.
    doubtful, reasons
        Whether each mode may not be the structure's, and why, in words.
    notes
        For each mode, in words: that it shares its pole, or why it took several poles. Or "".
    shapes, labels, scaling
        Complex shapes (DoFs, modes) over the outputs, or over the inputs if those are more, and a
        label per DoF. They are in SI proportions, and leave out what is no motion. With the scaling
        "mass" the modal mass is 1 kg; with "largest" the largest entry is 1.
    source
        The method that filtered the data, or "raw".
    synthesis
        (outputs, inputs, lines): the FRFs that the modes and the residual terms give. They are 0
        outside the band.
    unexplained
        The bands (low, high), in Hz, where the modes leave far more over than the noise.
    delay
        The seconds by which the responses lag behind the force, or 0 if the data shows none.
    warnings
        The text of each warning.
    poles, residues
        (modes,) in rad/s as they were fitted, with any window's decay, and (responses, modes) of
        the receptance in the data's units.
    lscf_poles, stability, support
        (modes,): LSCF's pole or NaN, the share of its orders that have it, and what the
        mode explains in the raw data, over the least that counts.

    Examples
    --------
    >>> prank.modes(dataset).shapes.shape
    (6, 3)
    """

    def plot(self) -> "Figure":
        """Draw the stabilisation diagram with any unexplained bands, and below it every shape.

        The shapes lie on the dataset's geometry if it has one. Returns a Matplotlib figure.
        """
        from .display.plots import modes_figure  # here, since it loads Matplotlib

        return modes_figure(self)


def modes(
    dataset: Dataset | ArrayLike,
    result: Result | Dataset | None = None,
    *,
    band: Sequence[float] | None = None,
    frequencies: Sequence[float] | None = None,
    scaling: str | None = None,
    order: int = ORDER,
    form: str | None = None,
    lscf_only: bool = False,
) -> Modes:
    """Find the modes of FRFs or of a free decay, with their standard deviations and shapes.

    Parameters
    ----------
    dataset
        The raw FRFs. The frequencies of a plain array are its line numbers. Time signals that
        decay are taken from their hit on, and give unscaled shapes.
    result
        What `denoise` made of them. The modes then come from it, and are checked on the raw data.
    band
        The lowest and the highest frequency to search, in Hz.
    frequencies
        List only the modes within 2 % of these. A stable pole there that would be dropped is listed
        as doubtful. A warning names each frequency that has no pole.
    scaling
        "mass" or "largest". By default it is "mass" where a driving point has known units.
    order
        The highest model order of LSCF.
    form
        "receptance", "mobility" or "accelerance", where the data does not state that.
    lscf_only
        Take the candidates from LSCF alone, as the paper does, and do not search the misfit.

    Raises
    ------
    InputError
        For signals that do not decay, a band outside the data, or a result of other data.

    Examples
    --------
    >>> len(prank.modes(dataset, prank.denoise(dataset, "adaptive")).frequency)
    3
    """
    raw = as_dataset(dataset, [] if result is None else [result])
    _check(frequencies, scaling, order, form)
    filtered = None if result is None else laid_over(raw, result)
    if not raw.is_frf:
        seconds, raw = raw.abscissa, free_decay(raw)
        start = int(np.searchsorted(seconds, raw.metadata["decay_start_s"]))
        filtered = filtered and spectra_from(filtered, start)
    limits = band_of(raw, band)
    named = [] if frequencies is None else list(frequencies)
    # On such small matrices, NumPy's and SciPy's BLAS threads slow each other.
    with own_threads(), gathering_warnings() as told:
        _warn_of_units(raw, form)
        found = identify(raw, filtered, Request(limits, named, order, form, lscf_only))
        found = _scaled(_checked(found, result), scaling)
        if not (len(found) or named):
            warn(NO_MODES, stacklevel=3)
    return Modes(**vars(replace(found, warnings=tuple(told))))


def _checked(found: FoundModes, result: Result | Dataset | None) -> FoundModes:
    """Leave out harmonics, name the source, and warn of what deserves a look."""
    raw = found.dataset
    if (is_false := is_harmonic(found)).any():
        places = ", ".join(f"{each:.4g}" for each in found.frequency[is_false])
        warn(
            f"The peaks at {places} Hz pass for harmonics of the large motion, and are left out. "
            f"To list one, name it in {option('frequencies')}.",
            4,
        )
        found = found.listing(np.flatnonzero(~is_false))
    if raw.filtered_by or raw.uncertainty is not None:
        warn(ALREADY_FILTERED.format(method_of(raw)), stacklevel=4)
        found = replace(found, source=method_of(raw), deviations=found.deviations * np.nan)
    if result is not None:
        found = replace(found, source=method_of(result))
    changed = found.frequency[[OTHER_SHAPE in each for each in found.reasons]]
    if places := ", ".join(f"{each:.5g}" for each in changed):
        warn(f"At {places} Hz {OTHER_SHAPE}, so the mode is doubtful. Try another filter.", 4)
    return found


def _scaled(found: FoundModes, scaling: str | None) -> FoundModes:
    shapes = (
        None if scaling == "largest" else mass_shapes(found.dataset, found.poles, found.residues)
    )
    if shapes is None and scaling == "mass":
        raise InputError(f"The scaling 'mass' needs {NEEDS}. Mend the labels, or leave it out.")
    return found if shapes is None else replace(found, shapes=shapes, scaling="mass")


def _check(
    frequencies: Sequence[float] | None, scaling: str | None, order: int, form: str | None
) -> None:
    for name, value, known in (("scaling", scaling, SCALINGS), ("form", form, FORMS.values())):
        if value is not None and value not in known:
            raise InputError(f"The {name} must be one of {', '.join(known)}, not {value!r}.")
    if not isinstance(order, int | np.integer) or order < LEAST_ORDER:
        raise InputError(f"The order must be a whole number from {LEAST_ORDER}, not {order!r}.")
    if frequencies is not None:
        values = np.asarray(frequencies)
        if values.ndim != 1 or values.dtype.kind not in "iuf" or not np.all(values > 0):
            raise InputError(f"The frequencies must be a list of positive Hz, not {frequencies!r}.")


def _warn_of_units(dataset: Dataset, form: str | None) -> None:
    """Name the channels that are left out of the shapes, and those that may be out of scale."""
    si = in_si(dataset, form)
    for side in (si.outputs, si.inputs):
        if others := [c for k, c in enumerate(side.channels) if k not in side.structural]:
            warn(f"The shapes leave out what is no {side.kind}: {_named(others)}.", stacklevel=4)
        if unknown := side.unconverted:
            warn(
                f"The units of {_named(unknown)} cannot be converted to those of the other "
                "channels, so that part of each shape may be out of scale. State their units.",
                stacklevel=4,
            )


def _named(channels: list[Channel]) -> str:
    names = [f"{each.label} [{each.unit or 'no unit'}]" for each in channels[:MOST_NAMED]]
    return ", ".join(names) + and_more(len(channels) - MOST_NAMED)
