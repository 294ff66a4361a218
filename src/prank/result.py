"""What `denoise` returns."""

from dataclasses import dataclass, field

import numpy as np

from .spectrum import Selection
from .trust import Suspect


@dataclass(frozen=True)
class Result:
    """Filtered data, and how each stage arrived at it.

    Attributes
    ----------
    data
        In the shape and kind of the input.
    prf
        The selection of the PRF stage, or None if the method has none. For "adaptive" it is that
        of the whitened data, in units of the noise; of large data, that of the group of responses
        with the highest rank.
    prfs
        The kept principal response functions (rank, lines) before any Hankel filter, each scaled
        by its singular value. They are complex for FRFs and real for time signals in time.
    hankel
        One selection per filtered series: per PRF for "hip", otherwise per response, with the
        input running fastest.
    classic
        One selection per frequency line, for the method "classic".
    noise
        The estimated rms noise of the input at each frequency line, over a sample of responses.
    suspects
        The bands and responses where the removed part is not noise; empty if all looks well.
    warnings
        The text of each `PrankWarning` that was issued.
    """

    data: np.ndarray = field(repr=False)
    method: str
    domain: str
    prf: Selection | None = field(repr=False)
    prfs: np.ndarray | None = field(repr=False)
    hankel: tuple[Selection, ...] = field(repr=False)
    classic: tuple[Selection, ...] = field(repr=False)
    noise: np.ndarray = field(repr=False)
    suspects: tuple[Suspect, ...] = field(repr=False)
    warnings: tuple[str, ...]

    @property
    def stages(self) -> dict[str, tuple[Selection, ...]]:
        """The selections of each stage that ran, by its name."""
        prf = (self.prf,) if self.prf else ()
        found = {"classic": self.classic, "prf": prf, "hankel": self.hankel}
        return {name: selections for name, selections in found.items() if selections}
