"""Results side by side, and the verdict on them in plain sentences."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..checks.suspects import Suspect, find_suspects, name_suspect
from ..checks.verdict import QUIET, WORTH, Verdict, judge
from ..dataset import Dataset
from ..errors import InputError
from ..numerics.parallel import allowed_threads
from ..result import Result


@dataclass(frozen=True)
class Outcome:
    """What one method made of a dataset, in that dataset's shape."""

    method: str
    data: np.ndarray
    uncertainty: np.ndarray | None
    suspects: tuple[Suspect, ...]
    warnings: Sequence[str]


def outcomes(dataset: Dataset, results: Sequence[Result | Dataset]) -> dict[str, Outcome]:
    """By the method's name, with a number where one ran twice. A `Dataset` is a stored result."""
    named: dict[str, Outcome] = {}
    for result in results:
        outcome = _outcome(dataset, result)
        earlier = sum(each.method == outcome.method for each in named.values())
        named[f"{outcome.method} (run {earlier + 1})" if earlier else outcome.method] = outcome
    return named


def _outcome(dataset: Dataset, result: Result | Dataset) -> Outcome:
    if not isinstance(result, Result | Dataset):
        raise InputError(
            f"A result is what prank.denoise or prank.read returns, not {type(result).__name__}."
        )
    shape, data = dataset.data.shape, result.data
    same_sizes = [n for n in data.shape if n > 1] == [n for n in shape if n > 1]
    flattened = data.shape == (shape[0] * shape[1], shape[2])
    if not (same_sizes or flattened) or np.iscomplexobj(data) != dataset.is_frf:
        raise InputError(
            f"A result of shape {data.shape} and type {data.dtype} does not belong to data of "
            f"shape {shape} and type {dataset.data.dtype}. Give the data that was filtered."
        )
    errors = None if result.uncertainty is None else np.broadcast_to(result.uncertainty, data.shape)
    if isinstance(result, Result):
        method, warnings = result.method, result.warnings
    else:
        method = str(result.metadata.get("settings", {}).get("method", "the filter"))
        warnings = result.metadata.get("warnings", ())
    if isinstance(result, Result) and data.shape == shape:
        suspects = result.suspects
    else:
        before, after = (each.reshape(-1, shape[2]) for each in (dataset.data, data))
        suspects = find_suspects(before, after, shape[1], allowed_threads())
    errors = None if errors is None else errors.reshape(shape)
    return Outcome(method, data.reshape(shape), errors, suspects, warnings)


def advise(
    data: Dataset | np.ndarray, results: Mapping[str, Outcome | Result], threads: int | None = None
) -> str:
    """Two or three sentences: which result to use, how much noise went, and where to look."""
    dataset = data if isinstance(data, Dataset) else None
    verdict = judge(data.data if isinstance(data, Dataset) else data, results, threads)
    # Where no result is advised, the reader still wants to know what went wrong in one.
    looked_at = {verdict.best: results[verdict.best]} if verdict.best else results
    harmed = any(each.suspects for each in looked_at.values())
    tried = any(each.method == "adaptive" for each in results.values())
    choice = _choice(verdict, harmed) + ("" if tried else _remedy(verdict, harmed))
    return f"{choice}. {_amounts(verdict)} {_places(looked_at, dataset, verdict)}".strip()


def _choice(verdict: Verdict, harmed: bool) -> str:
    if not verdict.gains:
        return "No result can be advised, so compare with the raw data yourself"
    if verdict.best:
        return f"Use the result of {verdict.best}" + " with care" * harmed
    if verdict.is_quiet or verdict.possible <= WORTH:
        return "Use the raw data: it needs no filter"
    return "Keep the raw data"


def _remedy(verdict: Verdict, harmed: bool) -> str:
    if not verdict.gains:
        return ""
    if verdict.is_quiet or verdict.possible <= WORTH:
        return "; the method adaptive is gentler with such data" * harmed
    better = verdict.possible > max(0, *verdict.gains.values()) + 2 * WORTH
    gain = f"would remove {_share(verdict.possible)} of the noise"
    return f", or try the method adaptive, which {gain}" * (harmed or better)


def _amounts(verdict: Verdict) -> str:
    if not verdict.gains:
        return f"The noise cannot be judged: {verdict.obstacle}."
    parts = []
    for name, gain in sorted(verdict.gains.items(), key=lambda item: -item[1]):
        if gain < -WORTH and -gain * verdict.raw_error > QUIET:
            parts.append(f"{name} added more error than it removed")
        elif not verdict.is_quiet:
            removed = f"removed {_share(gain)} of it" if gain > WORTH else "gained nothing"
            parts.append(f"{name} {removed}")
    if verdict.is_quiet:
        size = "under 1 % of the FRFs"
    elif verdict.noise < 0.9:
        size = f"about {float(f'{100 * verdict.noise:.1g}'):g} % of the FRFs"
    else:
        size = "as large as the FRFs or larger"
    return "; ".join([f"The random noise is {size}", *parts]) + "."


def _places(
    results: Mapping[str, Outcome | Result], dataset: Dataset | None, verdict: Verdict
) -> str:
    for name, result in results.items():
        if count := len(result.suspects):
            more = f", the worst of {count} suspect places" * (count > 1)
            return f"Check {name} at {name_suspect(result.suspects[0], dataset)}{more}."
    warned = ", but read the warnings" * any(each.warnings for each in results.values())
    return f"No peak or band of {' or '.join(results)} is suspect{warned}." * bool(verdict.gains)


def _share(gain: float) -> str:
    """In steps of 5 %, since it is an estimate."""
    return f"about {min(5 * round(20 * gain), 95)} %"
