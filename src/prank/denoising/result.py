"""What `denoise` returns."""

from cmath import isclose
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..core import Selection
from ..noise import Survey
from .own import OwnFilter
from .suspects.search import Suspect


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
        Lost or invented peaks, worst first, and then the bands where the removed part is not
        noise. Empty if all looks well.
    warnings
        The text of each `PrankWarning` that was issued.
    uncertainty
        The expected rms error of each value, in the shape of `data`. Only "adaptive" has one, and
        only in memory; otherwise it is None.
    axis, settings, seconds, function
        The axis of the lines in `data`, the other keywords of the call, its time, and the user's
        own filter if it was one. With them `judge` can run the same filter again.

    Examples
    --------
    >>> prank.denoise(frfs, "adaptive").uncertainty.shape
    (6, 5, 301)
    """

    data: np.ndarray
    method: str
    domain: str
    prf: Selection | None
    prfs: np.ndarray | None
    hankel: tuple[Selection, ...]
    classic: tuple[Selection, ...]
    noise: np.ndarray
    suspects: tuple[Suspect, ...]
    warnings: tuple[str, ...]
    uncertainty: np.ndarray | None = None
    axis: int = -1
    settings: dict[str, Any] = field(default_factory=dict)
    seconds: float = field(default=0, compare=False)
    function: OwnFilter | None = field(default=None, compare=False)
    _survey: Survey | None = field(default=None, compare=False)  # of all the raw responses
    _mark: complex = field(default=np.nan, compare=False)  # of the raw and the filtered values

    def __repr__(self) -> str:
        head = f"Result of {self.method} in the {self.domain} domain, of shape {self.data.shape}"
        counts = f"{len(self.suspects)} suspect places and {len(self.warnings)} warnings"
        return f"{head}\n  {counts}; prank.judge tells whether to use it"

    def _comes_from(self, raw: np.ndarray) -> bool:
        """Tell whether this is just what the filter made of `raw`, which saves a second run."""
        mark = np.vdot(raw, self.data) if raw.shape == self.data.shape else np.nan
        return isclose(mark, self._mark, rel_tol=1e-12)

    @property
    def stages(self) -> dict[str, tuple[Selection, ...]]:
        """The selections of each stage that ran, by its name."""
        prf = (self.prf,) if self.prf else ()
        found = {"classic": self.classic, "prf": prf, "hankel": self.hankel}
        return {name: selections for name, selections in found.items() if selections}
