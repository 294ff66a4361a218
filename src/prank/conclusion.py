"""Put a run's result together, and issue its warnings."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from .errors import warn
from .filters import METHODS, Filtered
from .result import Result
from .trust import Suspect


def conclude(
    filtered: Filtered,
    method: str,
    domain: str,
    noise: np.ndarray,
    suspects: tuple[Suspect, ...],
    notes: Iterable[str],
) -> Result:
    principal = filtered.principal
    result = Result(
        data=filtered.data,
        method=method,
        domain=domain,
        prf=principal.selection if principal else None,
        prfs=principal.vectors if principal else None,
        hankel=tuple(filtered.hankel),
        classic=tuple(filtered.classic),
        noise=noise,
        suspects=suspects,
        warnings=(),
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
