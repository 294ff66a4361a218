"""Results side by side, and the verdict on them in plain sentences."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..checks.suspects import Suspect, find_suspects, name_suspect
from ..checks.verdict import WORTH, Verdict, judge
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


def outcomes(dataset: Dataset, results: Sequence[Result | Dataset]) -> dict[str, Outcome]:
    """By the method's name, with a number where one ran twice. A `Dataset` is a stored result."""
    named: dict[str, Outcome] = {}
    for result in results:
        outcome = _outcome(dataset, result)
        earlier = sum(each.method == outcome.method for each in named.values())
        named[f"{outcome.method} {earlier + 1}" if earlier else outcome.method] = outcome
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
        method = result.method
    else:
        method = str(result.metadata.get("settings", {}).get("method", "result"))
    if isinstance(result, Result) and data.shape == shape:
        suspects = result.suspects
    else:
        before, after = (each.reshape(-1, shape[2]) for each in (dataset.data, data))
        suspects = find_suspects(before, after, shape[1], allowed_threads(), method)
    return Outcome(
        method, data.reshape(shape), None if errors is None else errors.reshape(shape), suspects
    )


def advise(
    data: Dataset | np.ndarray, results: Mapping[str, Outcome | Result], threads: int | None = None
) -> str:
    """Two or three sentences: which result to use, how much noise went, and where to look."""
    dataset = data if isinstance(data, Dataset) else None
    verdict = judge(data.data if isinstance(data, Dataset) else data, results, threads)
    # Where no result is advised, the reader still wants to know what went wrong in one.
    looked_at = [verdict.best] if verdict.best else list(results)
    harmed = [name for name in looked_at if results[name].suspects]
    if harmed:
        worst, *others = results[harmed[0]].suspects
        more = f", the worst of {len(others) + 1} suspect places" * bool(others)
        where = f"Check {harmed[0]} at {name_suspect(worst, dataset, 1)}{more}."
    else:
        where = f"No peak or band of {' or '.join(looked_at)} is suspect."
    tried = any(each.method == "adaptive" for each in results.values())
    better = verdict.possible > max([0, *verdict.gains.values()]) + 2 * WORTH
    remedy = (
        ""
        if tried or not verdict.gains or not (harmed or (better and not verdict.is_quiet))
        else _remedy(verdict)
    )
    return f"{_choice(verdict)}{remedy}. {_amounts(verdict)} {where}"


def _choice(verdict: Verdict) -> str:
    if not verdict.gains:
        return "No result can be advised, so compare with the raw data yourself"
    if verdict.best:
        return f"Use the result of {verdict.best}"
    if verdict.is_quiet or verdict.possible <= WORTH:
        return "Use the raw data: it needs no filter"
    return "Keep the raw data"


def _remedy(verdict: Verdict) -> str:
    if verdict.is_quiet or verdict.possible <= WORTH:
        return "; the method adaptive is gentler with such data"
    return (
        f", or try the method adaptive, which would remove {_share(verdict.possible)} of the noise"
    )


def _amounts(verdict: Verdict) -> str:
    if not verdict.gains:
        return f"The noise cannot be told from the signal: {verdict.obstacle}."
    parts = []
    for name, gain in sorted(verdict.gains.items(), key=lambda item: -item[1]):
        if gain > WORTH:
            parts.append(f"{name} removed {_share(gain)} of the noise")
        elif gain < -WORTH and (not verdict.is_quiet or -gain * verdict.raw_error > 1e-6):
            parts.append(f"{name} added more error than it removed")
        else:
            parts.append(f"{name} gained nothing")
    return f"By estimate, {'; '.join(parts)}."


def _share(gain: float) -> str:
    """In steps of 5 %, since it is an estimate."""
    return f"about {min(5 * round(20 * gain), 95)} %"
