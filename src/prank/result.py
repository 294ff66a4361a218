"""What `denoise` returns, and how it is put together with its warnings."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .checks.suspects import Suspect
from .errors import warn
from .filters import METHODS, Filtered
from .ranks.spectrum import Selection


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
    axis, settings, seconds
        The axis of the lines in `data`, the other keywords of the call, and its time. With them
        `judge` can run the same filter again.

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

    def __repr__(self) -> str:
        head = f"Result of {self.method} in the {self.domain} domain, of shape {self.data.shape}"
        counts = f"{len(self.suspects)} suspect places and {len(self.warnings)} warnings"
        return f"{head}\n  {counts}; prank.judge tells whether to use it"

    @property
    def stages(self) -> dict[str, tuple[Selection, ...]]:
        """The selections of each stage that ran, by its name."""
        prf = (self.prf,) if self.prf else ()
        found = {"classic": self.classic, "prf": prf, "hankel": self.hankel}
        return {name: selections for name, selections in found.items() if selections}


def conclude(
    data: np.ndarray,
    filtered: Filtered,
    method: str,
    domain: str,
    noise: np.ndarray,
    suspects: tuple[Suspect, ...],
    notes: Iterable[str],
) -> Result:
    principal = filtered.principal
    result = Result(
        data=data,
        method=method,
        domain=domain,
        prf=principal.selection if principal else None,
        prfs=principal.vectors if principal else None,
        hankel=tuple(filtered.hankel),
        classic=tuple(filtered.classic),
        noise=noise,
        suspects=suspects,
        warnings=(),
        uncertainty=filtered.uncertainty,
    )
    texts = (*notes, *filtered.warnings, *_stage_warnings(result))
    for text in texts:
        warn(text, stacklevel=4)
    return replace(result, warnings=texts)


def data_warnings(live: np.ndarray, lines: int) -> Iterator[str]:
    """`live` tells for each (output, input) whether it holds anything."""
    dead = [tuple(pair) for pair in np.argwhere(~live).tolist()]
    if not live.any():
        yield "The data is all zero, and so is the result."
    elif dead:
        listed = ", ".join(map(str, dead[:6])) + (", …" if len(dead) > 6 else "")
        yield f"Dead channels are all zero and stay so: (output, input) = {listed}."
    if lines < 50 and len(live) > 4 * lines:
        yield (
            f"The data was taken as {len(live)} outputs of only {lines} lines. "
            "If the lines come first, as in pyFBS, pass axis=0."
        )


def method_warnings(method: str, domain: str | None) -> Iterator[str]:
    if METHODS[method].on_lines and domain == "time":
        yield f"The method {method!r} is defined on frequency lines, and was applied there."
    if method in ("hankel", "ph", "hp") and domain == "frequency":
        yield "A Hankel filter on whole FRFs can flatten sharp peaks. Prefer the time domain."


def _stage_warnings(result: Result) -> Iterator[str]:
    for stage, selections in result.stages.items():
        for text, count in Counter(each.warning for each in selections if each.warning).items():
            share = f" ({count} of {len(selections)} matrices)" if len(selections) > 1 else ""
            yield f"In the {stage} stage{share}, {text}."
