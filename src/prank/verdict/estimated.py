"""Estimate the gains where there is no repeat, with the adaptive filter's result as a stand-in.

The truth is taken to lie around that result, as far off as its uncertainty says. So the stand-in
cannot rank the results that lie as near as the truth would, and it does not try. It also shares
the mistakes of its filter, so each result must pass a check that does not depend on it.
"""

from collections.abc import Container
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..adaptive import FEWEST_LINES, Adaptation, InformedPlan
from ..core import is_noise_free, own_threads
from ..data import TINY, Dataset, as_lines, coherence_of, in_si, places_of, power, spread_rows
from ..denoising import RECOMMENDED, Result, si_units
from ..noise import survey
from .evidence import MEDIAN_NOISE, QUIET, SURE_GAIN, Evidence, median_share
from .removed import BAND_PARTS, keeps_noise, removes_signal

SAMPLED_VALUES = 2**20  # of larger data, evenly spread responses speak for all
DECAY = 1.5  # the first half of a time signal must have so many times the power of the second
FAINT = 0.02  # of the data's power: the filter leaves less than this of pure noise
WORST_STATED = -1  # a gain; below it the error is no longer noise, and its figure only a guess
# Of a result's squared distance from the stand-in, a constant must explain this share. Where
# resonances were lost too, it seldom explains half.
OFFSET_SHARE = 0.6
LEAST_OFFSET = 0.2  # of the noise's power; a smaller one would not change the advice
NEAR = 4  # times the stand-in's own error: only from twice as far off is a result surely worse
ALIKE = 1e-4  # a gain that is lower by less is the same


class StandIn(NamedTuple):
    """The `raw` FRFs, their filtered `values`, and the rms `errors` of those.

    All are (responses, lines).
    """

    raw: np.ndarray
    values: np.ndarray
    errors: np.ndarray

    def error_of(self, frfs: np.ndarray) -> float:
        """Return the expected 1 − consistency of `frfs` with the truth."""
        # Where the FRFs vanish, as at 0 Hz, so do their errors, but not their uncertainty.
        parts = self._parts(frfs, np.minimum(self.errors, 2 * np.abs(self.values)))
        return float(parts.sum(axis=0).mean())

    def is_near(self, frfs: np.ndarray) -> bool:
        """Tell whether `frfs` lie so near that they could be closer to the truth than it is.

        Where the FRFs sink below their noise, a few chance errors of the stand-in can make up most
        of the distance. So those that agree with it in most of the band may lie farther off.
        """
        parts = self._parts(frfs, self.errors)
        distances, own = np.transpose([p.sum(axis=1) for p in np.array_split(parts, BAND_PARTS, 1)])
        usual = np.median(distances / (own + TINY)).clip(1, NEAR)
        return bool(distances.sum() * usual <= NEAR**2 * own.sum())

    def _parts(self, frfs: np.ndarray, errors: np.ndarray) -> np.ndarray:
        """Split the error of `frfs` into their distance from the stand-in, and its own `errors`.

        Returns both for each line, as (2, lines).
        """
        sizes = np.hypot(np.hypot(np.abs(frfs), np.abs(self.values)), errors)
        sizes[sizes == 0] = np.inf
        return np.array([power(x / sizes).mean(axis=0) / 2 for x in (frfs - self.values, errors)])


def estimate(
    dataset: Dataset, results: dict[str, np.ndarray], threads: int, ready: Result | None = None
) -> Evidence:
    """Estimate the gains of the `results`, each (outputs, inputs, lines), against the stand-in.

    With a result that is `ready` to serve as that, no filter runs again.
    """
    outputs, inputs, length = dataset.data.shape
    rows = spread_rows(outputs * inputs, SAMPLED_VALUES // length + 1)
    live, known = dataset.data.any(axis=2).ravel(), ready._survey if ready else None
    rows = rows[live[rows]]
    # A filter that kept its survey has converted nothing, and no score depends on a unit.
    si = in_si(Dataset(dataset.data, dataset.abscissa)) if known else si_units(dataset)
    pairs = np.divmod(rows, inputs)
    sample = si.convert(dataset.data, pairs)
    raw = as_lines(sample)
    if len(rows) == 0 or raw.shape[1] < FEWEST_LINES:
        return Evidence(obstacle="there are too few lines with data")
    if not dataset.is_frf and not _decay(sample):
        return Evidence(obstacle="the time signals do not decay")
    found = {name: as_lines(si.convert(each, pairs)) for name, each in results.items()}
    changes = {name: median_share(each - raw, raw) for name, each in found.items()}
    if is_noise_free(raw):
        return _with_gains(
            Evidence(noise=0, changes=changes), StandIn(raw, raw, 0 * raw.real), found
        )

    coherence = None if (stored := coherence_of(dataset)) is None else stored[rows]
    noise = known.only(live.cumsum()[rows] - 1) if known else survey(raw, coherence=coherence)
    sizes = Evidence(noise=MEDIAN_NOISE * median_share(noise.deviations, raw), changes=changes)
    if ready and ready.uncertainty is not None:
        errors = np.abs(si.convert(ready.uncertainty, pairs))
        stand_in = StandIn(raw, si.convert(ready.data, pairs), errors)
    else:
        shared = inputs if len(rows) == outputs * inputs else 1
        geometry = None if (places := places_of(dataset)) is None else places[rows]
        plan = InformedPlan(
            "frequency", threads=threads, inputs=shared, coherence=coherence, geometry=geometry
        )
        stand_in = _adapted(raw, plan)
    excited = ~noise.unexcited & raw.any(axis=0)  # on an empty line, rounding would count as error
    is_kept = np.mean((stand_in.values == raw)[:, excited]) > 1 / 2
    if is_kept or removes_signal(raw, stand_in.values, noise):
        return Evidence(obstacle="its noise cannot be told from the structure")
    others = {name: each for name, each in found.items() if (each != stand_in.values).any()}
    harmful = {name for name in others if removes_signal(raw, others[name], noise)}
    noisier = {name for name in others if keeps_noise(raw, others[name], stand_in.values, noise)}
    stand_in = StandIn(*(each[:, excited] for each in stand_in))
    found = {name: each[:, excited] for name, each in found.items()}
    if obstacle := _obstacle(stand_in, found, noise.deviations[:, excited]):
        return replace(sizes, obstacle=obstacle)
    return _with_gains(sizes, stand_in, found, harmful, noisier)


def _with_gains(
    sizes: Evidence,
    stand_in: StandIn,
    found: dict[str, np.ndarray],
    harmful: Container[str] = (),
    noisier: Container[str] = (),
) -> Evidence:
    """Add the gain of each result (responses, lines) that was `found`, or why it has none.

    The `harmful` ones removed more than noise, and must not be advised. The `noisier` ones kept
    noise that the stand-in removed.
    """
    raw_error, gains, remarks = stand_in.error_of(stand_in.raw), {}, {}
    rivals = {
        name for name, each in found.items() if name not in noisier and stand_in.is_near(each)
    }
    for name, filtered in found.items():
        error = stand_in.error_of(filtered)
        if error > max((1 - WORST_STATED) * raw_error, QUIET) and name not in rivals:
            remarks[name] = "removed a smooth part that is larger than the noise"
        elif name in harmful and error < raw_error:
            remarks[name] = "removed a part that decays like a response"
        elif raw_error >= QUIET:
            gains[name] = 1 - error / raw_error

    # The stand-in favours its own filter, so those that may be as good get no lower figure.
    ranked = sorted(gains, key=lambda name: -gains[name])
    highest = max([0, *gains.values()])
    for name in [name for name in ranked if name in rivals]:
        if gains[name] > SURE_GAIN:
            gains[name] = highest
        elif gains[name] < highest - ALIKE:
            del gains[name]
            remarks[name] = "may be exact or may do harm, and only a repeat can tell"
    gains = {name: gains[name] for name in ranked if name in gains}
    return replace(sizes, gains=gains, raw_error=raw_error, remarks=remarks)


def _obstacle(stand_in: StandIn, found: dict[str, np.ndarray], deviations: np.ndarray) -> str:
    """Say why none of the `found` results can be advised, or return "" if one can."""
    scales = np.abs(stand_in.raw).max(axis=1, keepdims=True)
    if power(stand_in.values / scales).sum() < FAINT * power(stand_in.raw / scales).sum():
        return "no resonance stands out from the noise"
    # If an offset is a fault, it is part of the raw error, and then no share of that is known.
    if names := [name for name in found if _is_offset(stand_in.values - found[name], deviations)]:
        return (
            f"{' and '.join(names)} removed a steady offset as well as noise, and one test cannot "
            "tell a sensor's offset from the structure"
        )
    return ""


def _is_offset(lacking: np.ndarray, deviations: np.ndarray) -> bool:
    """Tell whether `lacking` (responses, lines) is mostly a constant per response, beyond chance.

    The constants are medians. Each response counts in units of its typical noise `deviations`.
    """
    lacking = lacking / np.median(deviations, axis=1, keepdims=True)
    steady = power(np.median(lacking.real, axis=1) + 1j * np.median(lacking.imag, axis=1)).mean()
    return bool(steady > max(OFFSET_SHARE * power(lacking).mean(), LEAST_OFFSET))


def serves(result: Result, dataset: Dataset) -> bool:
    """Tell whether a `result` is the stand-in for the FRFs of this `dataset`."""
    changes = (result.settings.get(key) for key in ("prf", "reciprocal", "passive"))
    is_plain = result.method == RECOMMENDED and not any(changes)
    return is_plain and dataset.is_frf and result._comes_from(dataset.data)


def _adapted(frfs: np.ndarray, plan: InformedPlan) -> StandIn:
    with own_threads():
        run = Adaptation(frfs, plan)
        return StandIn(frfs, *map(np.vstack, zip(*map(run.filtered, run.groups), strict=True)))


def _decay(signals: np.ndarray) -> bool:
    """Tell whether `signals` decay. The adaptive filter takes random or steady ones for noise."""
    squares = np.square(signals / np.abs(signals).max(axis=1, keepdims=True))
    early, late = (half.mean() for half in np.array_split(squares, 2, axis=1))
    return bool(early > DECAY * late)
