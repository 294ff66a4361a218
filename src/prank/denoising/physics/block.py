"""The block of DoFs that are both outputs and inputs, as a mobility matrix in SI units."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...data import ORDERS_OF, Dataset, SiUnits, shared_dofs
from ...errors import InputError
from ...noise import LEEWAY, WINDOW, survey
from ..units import si_units
from .reciprocity import NEEDS_LABELS


@dataclass(frozen=True)
class MobilityBlock:
    """Where the block lies in a dataset, and how its values become mobilities.

    `outputs` and `inputs` have the indices of its DoFs. `factors` (DoFs, DoFs, lines or 1) has the
    signs, the units and the powers of jω, less any power of ω that all share. `measured` (DoFs,
    DoFs) is False for a missing or dead pair. `raw` is the unfiltered data, which is conjugated
    first if it is `mirrored`. `mobility` and `variance` are its block and that block's noise.
    """

    outputs: np.ndarray
    inputs: np.ndarray
    labels: list[str]
    factors: np.ndarray
    measured: np.ndarray
    raw: np.ndarray
    mirrored: bool

    @cached_property
    def mobility(self) -> np.ndarray:
        return self.taken(self.raw)

    @cached_property
    def variance(self) -> np.ndarray:
        rows = self.mobility.reshape(-1, self.raw.shape[2])
        if rows.shape[1] < WINDOW or not rows.any(axis=1).all():
            return np.ones(self.mobility.shape)
        # The bound takes a force's noise at sharp peaks for signal, and even the floor errs there.
        return LEEWAY * np.square(survey(rows).unbounded().deviations).reshape(self.mobility.shape)

    @classmethod
    def of(cls, dataset: Dataset, form: str | None = None) -> "MobilityBlock":
        """Find the block of a dataset. `form` stands in where an output does not state its own."""
        if not dataset.is_frf:
            raise InputError("Passivity needs FRFs, but the data are time signals. Add a force.")
        live = np.asarray(dataset.data.any(axis=2))
        if not (shared := [each for each in shared_dofs(dataset) if live[each[:2]]]):
            raise InputError(f"Passivity needs a measured driving point. {NEEDS_LABELS}")
        outputs, inputs, signs = np.transpose(shared)
        index = np.ix_(outputs, inputs)
        labels, measured = [dataset.outputs[k].label for k in outputs], live[index]
        if len(missing := np.argwhere(~(measured | measured.T))):
            first, second = (labels[k] for k in missing[0])
            raise InputError(
                f"Passivity needs an FRF between any two driving points, but {first} and {second} "
                "have none. Add it, or leave one of them out."
            )
        si = si_units(dataset, form)
        _check_units(si, outputs, inputs, form)
        factors = signs[:, None, None] * si.factors[index] * 1j ** (1 - ORDERS_OF[si.form or ""])
        return cls(outputs, inputs, labels, factors, measured, dataset.data, si.mirrored)

    def taken(self, data: np.ndarray) -> np.ndarray:
        """Take (DoFs, DoFs, lines) from (outputs, inputs, lines). A missing pair gets its twin."""
        values = data[np.ix_(self.outputs, self.inputs)]
        values = (values.conj() if self.mirrored else values) * self.factors
        values[~self.measured] = values.swapaxes(0, 1)[~self.measured]
        return values

    def placed(self, data: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Return a copy of `data` with the block's `values` in it. A missing pair stays so."""
        whole, index = data.copy(), np.ix_(self.outputs, self.inputs)
        known, factors = self.measured[..., None] & (self.factors != 0), self.factors
        if self.mirrored:
            values, factors = values.conj(), factors.conj()
        whole[index] = np.divide(values, factors, out=whole[index], where=known)
        return whole


def _check_units(si: SiUnits, outputs: np.ndarray, inputs: np.ndarray, form: str | None) -> None:
    """Refuse channels that cannot be brought to one set of units and one form."""
    for side, used in ((si.outputs, outputs), (si.inputs, inputs)):
        if not all(side.compare(used[0], k) for k in used):
            listed = ", ".join(sorted({repr(side.channels[k].unit) for k in used}))
            raise InputError(f"Passivity cannot convert between the units {listed}. Mend them.")
    orders = {si.outputs.quantities[k].order for k in outputs}
    if form and (others := [name for name, k in ORDERS_OF.items() if k in orders and name != form]):
        raise InputError(f"The data states {others[0]}, not {form}. Do not name a form.")
    if si.form is None or (None in orders and not form):
        raise InputError(
            "The data does not state whether it is a receptance, a mobility or an accelerance. "
            "Name one of these as the value of passive, or on the command line with --form."
        )
