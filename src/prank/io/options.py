"""What a user can say about a file where the file itself does not."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from os import PathLike

import numpy as np

from ..core import is_whole
from ..errors import InputError, guess, option

LAYOUTS = ("real-imag", "magnitude-phase", "phase-magnitude", "db-phase", "time")
EXCITATIONS = ("impact", "periodic", "burst", "sweep", "random")
CHOICES = {"columns": LAYOUTS, "phase": ("deg", "rad"), "axis": (0, -1), "excitation": EXCITATIONS}
Names = str | int | Sequence[str | int] | None


@dataclass(frozen=True)
class Options:
    """The keywords of `prank.read`, which describes them."""

    match: Names = None
    ignore_dofs: bool = False
    variable: Names = None
    axis: int | None = None
    step: float | None = None
    start: float | None = None
    rate: float | None = None
    columns: str | None = None
    phase: str | None = None
    force: Names = None
    segment: int | None = None
    taper: str | None = None
    drop_hits: Names = None
    band: Sequence[float] | None = None
    unit: str | None = None
    geometry: str | PathLike | None = None
    excitation: str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) is not None and value not in choices:
                _refuse(name, f"one of {', '.join(map(str, choices))}", value)
        for name in ("step", "rate"):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, Real) and 0 < float(value) < np.inf):
                _refuse(name, "a positive number", value)
        if self.segment is not None and not (is_whole(self.segment) and self.segment >= 8):
            _refuse("segment", "a whole number of at least 8 samples", self.segment)
        if self.unit is not None and not (isinstance(self.unit, str) and self.unit.strip()):
            _refuse("unit", "a text such as g/N", self.unit)
        if not isinstance(self.geometry, str | PathLike | None):
            _refuse("geometry", "the name of a table of node, x, y and z", self.geometry)
        band = np.asarray(self.band)
        if self.band is not None and not (band.shape == (2,) and band.dtype.kind in "iuf"):
            _refuse("band", "its lower and its upper end", self.band)

    def listed(self, name: str) -> list[str]:
        """Return the option `name`, which takes one value or several, as a list of texts."""
        value = getattr(self, name)
        return [] if value is None else list(map(str, np.atleast_1d(np.array(value, object))))

    @property
    def hits(self) -> list[str]:
        return [name.strip() for each in self.listed("drop_hits") for name in each.split(",")]

    @property
    def wants_frfs(self) -> bool:
        """Whether an option is set that only applies to time records with a force."""
        force = self.listed("force")
        others = self.segment or self.taper or self.excitation or {*self.hits} - {"none"}
        return force != ["none"] and bool(force or others)


def presume(claim: str, setting: str, quiet: bool = True) -> None:
    """Tell of a guess, and of the option that overrides it. Unless `quiet`, it is a warning too."""
    guess(f"{claim}. If that is wrong, set {option(setting)}.", quiet)


def _refuse(name: str, allowed: str, value: object) -> None:
    raise InputError(f"{option(name).capitalize()} must be {allowed}, not {value!r}.")
