"""What a user can say about a file where the file itself does not."""

from dataclasses import dataclass
from numbers import Real

import numpy as np

from ..errors import InputError

LAYOUTS = ("real-imag", "magnitude-phase", "db-phase", "time")


@dataclass(frozen=True)
class Options:
    """The keywords of `prank.read`, which describes them."""

    match: str | None = None
    ignore_dofs: bool = False
    variable: str | None = None
    axis: int | None = None
    step: float | None = None
    start: float = 0
    rate: float | None = None
    columns: str | None = None
    phase: str | None = None
    force: str | int | None = None

    def __post_init__(self) -> None:
        for name, choices in (("columns", LAYOUTS), ("phase", ("deg", "rad")), ("axis", (0, -1))):
            if (value := getattr(self, name)) is not None and value not in choices:
                listed = ", ".join(map(str, choices))
                raise InputError(f"The option {name} must be one of {listed}, not {value!r}.")
        for name in ("step", "rate"):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, Real) and 0 < float(value) < np.inf):
                raise InputError(f"The option {name} must be a positive number, not {value!r}.")

    def grid(self, lines: int, is_frf: bool) -> np.ndarray | None:
        """The abscissa that the options state, if they do."""
        step = self.step
        if step is None and self.rate is not None:
            # An FRF that is given by its sampling rate ends at the Nyquist frequency.
            step = self.rate / max(2 * lines - 2, 1) if is_frf else 1 / self.rate
        return None if step is None else self.start + step * np.arange(lines)
