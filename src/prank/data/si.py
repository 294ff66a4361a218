"""The one way from a dataset's own units to SI units and one form of FRF, and back."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .dataset import Channel, Dataset
from .quantities import FORMS, Quantity, quantity_in, system_factors
from .units import conversion

ORDERS_OF = {form: order for order, form in enumerate(FORMS.values())}  # of the time derivative


@dataclass(frozen=True)
class Side:
    """The outputs or the inputs of a dataset, with the quantity of each."""

    channels: tuple[Channel, ...]
    quantities: tuple[Quantity, ...]
    kind: str  # what a structure has on this side: "motion" or "force"

    @cached_property
    def structural(self) -> np.ndarray:
        """The indices of the channels that may be of this side's `kind`; all if none is."""
        kinds = np.array([each.kind for each in self.quantities])
        return np.flatnonzero(np.isin(kinds, (self.kind, "")) | (self.kind not in kinds))

    @cached_property
    def factors(self) -> np.ndarray:
        """The factors (channels,) to SI. One that is not known is that of all others, or 1."""
        known = {self.quantities[k].factor for k in self.structural} - {None}
        assumed = known.pop() if len(known) == 1 else 1
        return np.array([each.factor or assumed for each in self.quantities], float)

    def compare(self, first: int, second: int) -> bool:
        """Tell whether the ratio of two channels' units is known."""
        one, other = self.quantities[first], self.quantities[second]
        units = self.channels[first].unit, self.channels[second].unit
        if one.is_calibrated and other.is_calibrated and one.kind == other.kind == self.kind:
            return True
        return conversion(*units) is not None

    @property
    def unconverted(self) -> list[Channel]:
        """The structural channels whose unit cannot be compared with that of the best known."""
        best = max(self.structural, key=lambda k: self.quantities[k].is_calibrated)
        return [self.channels[k] for k in self.structural if not self.compare(best, k)]

    @property
    def unrelated(self) -> tuple[str, ...]:
        """Two stated units whose ratio is not known, or none."""
        stated = [k for k, each in enumerate(self.channels) if each.unit]
        pairs = ((stated[0], k) for k in stated[1:] if not self.compare(stated[0], k))
        return tuple(self.channels[k].unit for k in next(pairs, ()))

    @property
    def is_absolute(self) -> bool:
        """Whether all structural channels are of this side's kind, in known units."""
        found = (self.quantities[k] for k in self.structural)
        return all(q.is_calibrated and q.fits_direction and q.kind == self.kind for q in found)


@dataclass(frozen=True)
class SiUnits:
    """How the values of one dataset become SI units and the FRFs of one `form`; see `in_si`.

    `derivatives` (outputs, lines or 1) are the powers of jω that give each output that form.
    """

    outputs: Side
    inputs: Side
    form: str | None
    derivatives: np.ndarray
    mirrored: bool

    @property
    def scales(self) -> np.ndarray:
        """The factors (outputs, inputs) of the units alone."""
        return np.divide.outer(self.outputs.factors, self.inputs.factors)

    @property
    def changes_form(self) -> bool:
        return np.iscomplexobj(self.derivatives)

    @cached_property
    def factors(self) -> np.ndarray:
        """The factors (outputs, inputs, lines or 1) of the units and of the form together."""
        return self.scales[..., None] * self.derivatives[:, None]

    def convert(self, data: np.ndarray, pairs: Any = ...) -> np.ndarray:
        """Convert values (outputs, inputs, lines) like the dataset's, or those at some `pairs`."""
        return (data[pairs].conj() if self.mirrored else data[pairs]) * self.factors[pairs]

    def restore(self, values: np.ndarray, original: np.ndarray) -> np.ndarray:
        """Undo `convert`. Where it lost a line, as a derivative does at 0 Hz, take `original`'s."""
        factors = self.factors.conj() if self.mirrored else self.factors
        values = values.conj() if self.mirrored else values
        return np.divide(values, factors, out=original.astype(values.dtype), where=factors != 0)


def in_si(
    dataset: Dataset, form: str | None = None, mirrored: bool = False, to: str | None = None
) -> SiUnits:
    """Work out how to convert a dataset, from its units, quantities and UFF set 164.

    The one form is `to`, or else the highest that an output states, so that nothing is divided by
    0 Hz. `form` stands in for the outputs that state none. `mirrored` FRFs follow the other sign
    convention, and are conjugated. Each `Side` names the channels that could not be converted.
    """
    system = system_factors(dataset.metadata.get("uff_units", ()))
    outputs, inputs = (
        Side(channels, tuple(quantity_in(each, system) for each in channels), kind)
        for channels, kind in ((dataset.outputs, "motion"), (dataset.inputs, "force"))
    )
    orders = {k: outputs.quantities[k].order for k in outputs.structural}
    if form:
        orders = {k: ORDERS_OF[form] if order is None else order for k, order in orders.items()}
    stated = {k: order for k, order in orders.items() if order is not None}
    common = (to or list(ORDERS_OF)[max(stated.values())]) if stated else None
    lacking = np.zeros((len(dataset.outputs), 1), int)
    for k, order in stated.items():
        lacking[k] = ORDERS_OF[common or ""] - order
    must_turn = lacking.any() and dataset.is_frf
    derivatives = derivative(dataset, lacking) if must_turn else np.ones(lacking.shape)
    return SiUnits(outputs, inputs, common, derivatives, mirrored)


def derivative(dataset: Dataset, times: np.ndarray | int) -> np.ndarray:
    """Return the factors (…, lines) that differentiate FRFs so many `times`, or integrate them.

    An exponential window shifts jω by its decay. An integral is taken as 0 at 0 Hz.
    """
    s = 2j * np.pi * dataset.abscissa + dataset.metadata.get("window_decay", 0)
    return np.where((s == 0) & (np.asarray(times) != 0), 0, np.where(s == 0, 1, s) ** times)
