"""The block of DoFs that are both outputs and inputs, as a mobility matrix in one set of units."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...data import FORMS, Channel, Dataset, parse, power, shared_dofs, stated_form
from ...errors import InputError
from .reciprocity import NEEDS_LABELS

PATCH = 32  # lines with one noise level; enough for a median that ignores a peak
DIFFERENCE = np.array([1, -4, 6, -4, 1], complex)
ROUGHNESS = 70 * np.log(2)  # the median square of a fourth difference, over the noise's variance


@dataclass(frozen=True)
class MobilityBlock:
    """Where the block lies in a dataset, and how its values become mobilities.

    `outputs` and `inputs` have the indices of its DoFs. `factors` (DoFs, DoFs, lines) has the
    signs, the units and the powers of jω. `measured` (DoFs, DoFs) is False for a missing or
    dead pair. `raw` is the unfiltered data, and `mobility` and `variance` are its block and noise.
    """

    outputs: np.ndarray
    inputs: np.ndarray
    labels: list[str]
    factors: np.ndarray
    measured: np.ndarray
    raw: np.ndarray

    @cached_property
    def mobility(self) -> np.ndarray:
        return self.taken(self.raw)

    @cached_property
    def variance(self) -> np.ndarray:
        return rough_noise(self.mobility)

    @classmethod
    def of(cls, dataset: Dataset, form: str | None = None) -> "MobilityBlock":
        """Find the block of a dataset. `form` stands in where an output does not state its own."""
        if not dataset.is_frf:
            raise InputError("Passivity needs FRFs, but the data are time signals. Add a force.")
        live = np.asarray(dataset.data.any(axis=2))
        if not (shared := [each for each in shared_dofs(dataset) if live[each[:2]]]):
            raise InputError(f"Passivity needs a measured driving point. {NEEDS_LABELS}")
        outputs, inputs, signs = np.transpose(shared)
        motions, forces = [dataset.outputs[k] for k in outputs], [dataset.inputs[k] for k in inputs]
        labels, measured = [each.label for each in motions], live[np.ix_(outputs, inputs)]
        if len(missing := np.argwhere(~(measured | measured.T))):
            first, second = (labels[k] for k in missing[0])
            raise InputError(
                f"Passivity needs an FRF between any two driving points, but {first} and {second} "
                "have none. Add it, or leave one of them out."
            )
        rows = (signs * _to_si(motions))[:, None] * _to_mobility(motions, form, dataset.abscissa)
        factors = rows[:, None] * (1 / _to_si(forces))[:, None]
        return cls(outputs, inputs, labels, factors, measured, dataset.data)

    def taken(self, data: np.ndarray) -> np.ndarray:
        """Take (DoFs, DoFs, lines) from (outputs, inputs, lines). A missing pair gets its twin."""
        values = data[np.ix_(self.outputs, self.inputs)] * self.factors
        values[~self.measured] = values.swapaxes(0, 1)[~self.measured]
        return values

    def placed(self, data: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Return a copy of `data` with the block's `values` in it. A missing pair stays so."""
        whole, index = data.copy(), np.ix_(self.outputs, self.inputs)
        known = self.measured[..., None] & (self.factors != 0)
        whole[index] = np.divide(values, self.factors, out=whole[index], where=known)
        return whole


def _to_si(channels: list[Channel]) -> np.ndarray:
    """Return each channel's factor to SI. One unit that all share need not be known."""
    units = [parse(each.unit) for each in channels]
    if all(units):
        return np.array([unit[0] for unit in units if unit], float)
    if len(names := {each.unit for each in channels}) > 1:
        listed = ", ".join(sorted(map(repr, names)))
        raise InputError(f"Passivity cannot convert between the units {listed}. Mend them.")
    return np.ones(len(channels))


def _to_mobility(motions: list[Channel], form: str | None, hertz: np.ndarray) -> np.ndarray:
    """Return the factors (DoFs, lines) to a mobility, less any power of ω that all share."""
    stated = [stated_form(each) for each in motions]
    if form and (others := set(stated) - {None, form}):
        raise InputError(f"The data states {others.pop()}, not {form}. Do not name a form.")
    if not (form or all(stated)):
        raise InputError(
            "The data does not state whether it is a receptance, a mobility or an accelerance. "
            "Set passive to one of these, or add --form."
        )
    orders = np.array([list(FORMS.values()).index(each or form or "") for each in stated])[:, None]
    return 1j ** (1 - orders) * (2 * np.pi * hertz) ** (orders.max() - orders)


def rough_noise(values: np.ndarray) -> np.ndarray:
    """Estimate the noise variance of `values` (…, lines) from their roughness in each patch.

    Unlike the filters' noise model, it treats each response alone. So it follows their units and
    their order exactly.
    """
    lines = values.shape[-1]
    if lines < len(DIFFERENCE):
        return np.ones(values.shape)
    # Neighbouring differences are much alike, so every other one will do.
    rough = power(sliding_window_view(values, len(DIFFERENCE), axis=-1)[..., ::2, :] @ DIFFERENCE)
    count = max(2 * rough.shape[-1] // PATCH, 1)
    width = rough.shape[-1] // count
    patches = np.sort(rough[..., : count * width].reshape(*values.shape[:-1], count, width))
    levels = (patches[..., width // 2] + patches[..., (width - 1) // 2]) / (2 * ROUGHNESS)
    levels = np.where(levels > 0, levels, levels.max(axis=-1, keepdims=True))
    patch_of_line = np.arange(lines) // (2 * width)
    return np.where(levels > 0, levels, 1).take(patch_of_line, axis=-1, mode="clip")
