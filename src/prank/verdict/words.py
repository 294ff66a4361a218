"""The verdict in plain sentences: which result to use, on what evidence, and where to look."""

import numpy as np

from ..data import Dataset, Message
from ..denoising import RECOMMENDED, name_suspect
from .evidence import SURE_GAIN, WORTH, Evidence
from .outcome import Outcome

SMALL_NOISE = 0.02  # of a value; two hammer hits at one point seldom agree as well as this
CAUSES = (
    "the place or direction of the hit, a moved sensor or cable, temperature, or a nonlinear "
    "structure"
)


def advice(
    evidence: Evidence, results: dict[str, Outcome], dataset: Dataset | None, basis: str, note: str
) -> str:
    """Word the verdict. `basis` says how the gains were measured, and `note` what was not."""
    best = evidence.best
    # Where no result is advised, the reader still wants to know what went wrong in one.
    looked_at = {best: results[best]} if best else results
    harmed = any(each.suspects for each in looked_at.values())
    remarks = evidence.remarks.items()
    sentences = [
        _choice(evidence, harmed) + _remedy(evidence, results, harmed),
        _gains(evidence, basis),
        *(f"The result of {name} has no estimated gain: it {why}" for name, why in remarks),
        *(_two_tests(evidence) if evidence.difference is not None else _one_test(evidence)),
        note,
        _places(looked_at, dataset),
    ]
    return Message.joined(" ", (Message(each, ".") for each in sentences if each))


def _choice(evidence: Evidence, harmed: bool) -> str:
    if evidence.obstacle:
        return f"No result can be advised, and this verdict cannot choose: {evidence.obstacle}"
    if evidence.best:
        return f"Use the result of {evidence.best}" + (" with care" if harmed else "")
    return "Use the raw data: it needs no filter" if evidence.is_quiet else "Keep the raw data"


def _remedy(evidence: Evidence, results: dict[str, Outcome], harmed: bool) -> str:
    if evidence.obstacle:
        return ". Compare the results with the raw data yourself, or give a repeat of the test"
    if any(each.method == RECOMMENDED for each in results.values()):
        return ""
    if evidence.is_quiet:
        return f"; the method {RECOMMENDED} is gentler with such data" if harmed else ""
    poor = max(evidence.gains.values(), default=0) < 1 / 2
    return f", or try the method {RECOMMENDED}" if harmed or poor else ""


def _gains(evidence: Evidence, basis: str) -> str:
    if not evidence.gains or evidence.is_quiet:
        return ""
    ranked = sorted(evidence.gains.items(), key=lambda item: -item[1])
    if basis:
        first, *others = (f"{name} {_measured_gain(gain)}" for name, gain in ranked)
        return ", ".join([f"{basis}: {first} of the error", *others])
    gains = ", ".join(f"{name} {_rough_gain(gain)}" for name, gain in ranked)
    text = f"With no repeat this is an estimate, and it covers random noise only: {gains}"
    if len(evidence.unranked) > 1:
        text += (
            f". Only a repeat can rank {' and '.join(evidence.unranked)}, since the stand-in for "
            "the truth is itself filtered, and its error is as large as their difference. "
            "The first is the surer"
        )
    return text


def _measured_gain(gain: float) -> str:
    return f"{'removed' if gain >= 0 else 'added'} {100 * abs(gain):.0f} %"


def _rough_gain(gain: float) -> str:
    """Word an estimated gain, in steps of a tenth since it is no more exact than that."""
    if abs(gain) <= WORTH:
        return "gained nothing"
    if gain < 0:
        return "added more error than it removed"
    if gain <= SURE_GAIN:
        return "gained too little to be sure of"
    return f"removed about {10 * min(round(10 * gain), 9)} % of the error"


def _one_test(evidence: Evidence) -> list[str]:
    if np.isnan(evidence.noise):
        return []
    changes = [f"{_percent(size)} by {name}" for name, size in evidence.changes.items()]
    sizes = f"At the median line, the noise is {_percent(evidence.noise)} of the data"
    if changes:
        sizes += f", which was moved {', '.join(changes)}"
    if evidence.best and evidence.noise < SMALL_NOISE:
        return [sizes, "Two tests usually differ by more than that, so a repeat may show no gain"]
    return [sizes]


def _two_tests(evidence: Evidence) -> list[str]:
    difference, noise = evidence.difference or 0, evidence.noise
    sizes = f"At the median value the two differ by {_percent(difference)}"
    if np.isnan(noise):
        return [sizes]
    sizes += f", and random noise alone would give {_percent(noise)}"
    if difference**2 <= 2 * noise**2:
        return [sizes]
    more = "far more" if difference > 3 * noise else "more"
    beyond_noise = f"So they differ by {more} than their noise, and no filter removes that part"
    return [sizes, beyond_noise, f"The usual causes are {CAUSES}"]


def _places(results: dict[str, Outcome], dataset: Dataset | None) -> str:
    for name, result in results.items():
        if count := len(result.suspects):
            more = f", the worst of {count} suspect places" if count > 1 else ""
            place = name_suspect(result.suspects[0], dataset).about(name)
            return Message(f"Check {name} at ", place, more)
    warned = ", but read the warnings" if any(each.warnings for each in results.values()) else ""
    return f"No peak or band of {' or '.join(results)} is suspect{warned}" if results else ""


def _percent(share: float) -> str:
    if share < 1e-4:
        return "under 0.01 %"
    return f"{float(f'{100 * share:.{1 if share < 0.01 else 2}g}'):g} %"
