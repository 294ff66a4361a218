"""What one channel measures, by its unit, its UFF quantity and the file's unit system."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .dataset import Channel
from .numerals import NUMBER, numbers_of
from .units import METRE, NEWTON, RADIAN, SECOND, VOLT, parse

FORMS = {8: "receptance", 11: "mobility", 12: "accelerance"}  # by the response's UFF quantity
MOTIONS, FORCES, STRESSES, STRAIN = tuple(FORMS), (9, 13), (2, 15), 3
UNSTATED = (0, 1)  # the quantities "unknown" and "general"
# The powers of length and of force in each quantity, along an axis and about one.
ALONG = dict.fromkeys(MOTIONS, (1, 0)) | dict.fromkeys(FORCES, (0, 1))
ALONG |= dict.fromkeys(STRESSES, (-2, 1)) | {STRAIN: (0, 0)}
ABOUT = dict.fromkeys(MOTIONS, (0, 0)) | dict.fromkeys(FORCES, (1, 1))


@dataclass(frozen=True)
class Quantity:
    """What is known of a channel's values.

    Attributes
    ----------
    kind
        "motion", "force" or "other", and empty if nothing tells.
    factor
        What turns them into SI units, or None if that is not known.
    order
        Of a motion, 0 for a displacement, 1 for a velocity and 2 for an acceleration.
    is_calibrated
        Whether the factor leads to a physical unit, and not to volts.
    fits_direction
        Whether that unit is angular just if the direction is a rotation.
    """

    kind: str = ""
    factor: float | None = None
    order: int | None = None
    is_calibrated: bool = False
    fits_direction: bool = True


def system_factors(lines: Sequence[str]) -> np.ndarray | None:
    """Return a metre and a newton in the units that the `lines` of a set 164 define, if valid."""
    factors = numbers_of(" ".join(NUMBER.findall(" ".join(lines[1:3]))[:2]))
    return factors if len(factors) == 2 and (factors > 0).all() else None


def quantity_in(channel: Channel, system: np.ndarray | None) -> Quantity:
    """Work out a channel's quantity. A unit in words beats the quantity code and the `system`."""
    unit, code = parse(channel.unit), channel.quantity
    if unit and not unit[1] @ VOLT:  # volts tell only that the sensor is not calibrated
        return _by_unit(*unit, channel.is_rotation)
    factor, is_calibrated = unit[0] if unit else None, False
    powers = (ABOUT if channel.is_rotation else ALONG).get(code)
    if system is not None and powers is not None and not channel.unit:
        factor, is_calibrated = float(np.prod(system ** np.negative(powers))), True
    if code in MOTIONS:
        return Quantity("motion", factor, MOTIONS.index(code), is_calibrated)
    if code in UNSTATED:
        return Quantity("", factor)
    return Quantity("force" if code in FORCES else "other", factor, None, is_calibrated)


def _by_unit(factor: float, powers: np.ndarray, is_rotation: bool) -> Quantity:
    if np.array_equal(powers, NEWTON) or np.array_equal(powers, NEWTON + METRE):
        return Quantity("force", factor, None, True, bool(powers @ METRE) == is_rotation)
    order = int(-powers @ SECOND)
    length = powers + order * SECOND
    # A length per force is the whole unit of an FRF, such as 1/kg. Radians may go unwritten.
    is_linear = np.array_equal(length, METRE) or np.array_equal(length, METRE - NEWTON)
    is_angular = np.array_equal(length, RADIAN) or (is_rotation and not length.any())
    if order in range(len(FORMS)) and (is_linear or is_angular):
        return Quantity("motion", factor, order, True, is_angular == is_rotation)
    return Quantity("other", factor, None, True)
