"""Estimate the gains where there is no repeat, by making a stand-in for one.

As much noise again is added to the raw data, and the adaptive filter cleans that. The stand-in so
differs from the truth about as a good result does. No result is its own reference: a filter that
follows the noise, or loses weak modes, does so differently there, and is charged for it.
"""

from dataclasses import replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..adaptive import FEWEST_LINES, Adaptation
from ..core import Plan, is_noise_free, own_threads
from ..data import TINY, Dataset, as_lines, dofs_of, power, sign_of, spread_rows
from ..noise import Survey, si_units, survey
from .evidence import QUIET, Evidence, error_of, median_share

SAMPLED_VALUES = 2**20  # of larger data, evenly spread responses speak for all
SEED = 20_241  # any would do, as long as the same data gets the same verdict
DECAY = 1.5  # the first half of a time signal must have so many times the power of the second
FAINT = 0.02  # of the data's power: the filter leaves less than this of pure noise
BAND = 32  # lines over which a smooth removed part keeps its phase
CHANCE = 3  # times its mean, which the squared correlation of plain noise seldom exceeds
WORST_STATED = -1  # a gain; below it the error is no longer noise, and its figure only a guess
# Of a result's squared distance from the stand-in, a constant must explain this share. Where
# resonances were lost too, it seldom explains half.
OFFSET_SHARE = 0.6
LEAST_OFFSET = 0.2  # of the noise's power; a smaller one would not change the advice


def estimate(dataset: Dataset, results: dict[str, np.ndarray], threads: int) -> Evidence:
    """Estimate the gains of the `results`, each (outputs, inputs, lines), against the stand-in."""
    outputs, inputs, length = dataset.data.shape
    rows = spread_rows(outputs * inputs, SAMPLED_VALUES // length + 1)
    rows = rows[dataset.data.any(axis=2).ravel()[rows]]
    si, pairs = si_units(dataset), np.divmod(rows, inputs)
    sample = si.convert(dataset.data, pairs)
    raw = as_lines(sample)
    if len(rows) == 0 or raw.shape[1] < FEWEST_LINES:
        return Evidence(obstacle="there are too few lines with data")
    if not dataset.is_frf and not _decay(sample):
        return Evidence(obstacle="the time signals do not decay")
    found = {name: as_lines(si.convert(each, pairs)) for name, each in results.items()}
    changes = {name: median_share(each - raw, raw) for name, each in found.items()}
    if is_noise_free(raw):
        return _with_gains(Evidence(noise=0, changes=changes), raw, raw, found)

    noise = survey(raw)
    # Each response gets the same draw, whatever its place in the dataset and the way it points.
    dofs = [dofs_of(dataset, pair) for pair in zip(*pairs, strict=True)]
    places = np.argsort(sorted(range(len(dofs)), key=dofs.__getitem__))
    signs = np.array([[sign_of(dataset, pair)] for pair in zip(*pairs, strict=True)])
    added = noise.draw(np.random.default_rng(SEED), places) * signs * (raw != 0)
    stand_in = _adapted(raw + added, inputs if len(rows) == outputs * inputs else 1, threads)
    sizes, excited = Evidence(noise=median_share(added, raw), changes=changes), ~noise.unexcited
    raw, stand_in, deviations = (x[:, excited] for x in (raw, stand_in, noise.deviations))
    found = {name: each[:, excited] for name, each in found.items()}
    if obstacle := _fault(raw, stand_in, noise):
        return replace(sizes, obstacle=obstacle)
    if names := [name for name, each in found.items() if _is_offset(stand_in - each, deviations)]:
        # If the offset is a fault, it is part of the raw error, and then no share of that is known.
        obstacle = (
            f"{' and '.join(names)} removed a steady offset as well as noise, and one test cannot "
            "tell a sensor's offset from the structure"
        )
        return replace(sizes, obstacle=obstacle)
    return _with_gains(sizes, stand_in, raw, found)


def _with_gains(
    sizes: Evidence, stand_in: np.ndarray, raw: np.ndarray, found: dict[str, np.ndarray]
) -> Evidence:
    """Add the gain of each result that was `found`. All arrays are (responses, lines)."""
    raw_error, gains, remarks = error_of(raw, stand_in), {}, {}
    for name, filtered in found.items():
        error = error_of(filtered, stand_in)
        if error > max((1 - WORST_STATED) * raw_error, QUIET):
            remarks[name] = "removed a smooth part that is larger than the noise"
        elif raw_error >= QUIET:
            gains[name] = 1 - error / raw_error
    return replace(sizes, gains=gains, raw_error=raw_error, remarks=remarks)


def _is_offset(lacking: np.ndarray, deviations: np.ndarray) -> bool:
    """Tell whether `lacking` (responses, lines) is mostly a constant per response, beyond chance.

    The constants are medians. Each response counts in units of its typical noise `deviations`.
    """
    lacking = lacking / np.median(deviations, axis=1, keepdims=True)
    steady = power(np.median(lacking.real, axis=1) + 1j * np.median(lacking.imag, axis=1)).mean()
    return bool(steady > max(OFFSET_SHARE * power(lacking).mean(), LEAST_OFFSET))


def _adapted(frfs: np.ndarray, inputs: int, threads: int) -> np.ndarray:
    with own_threads():
        run = Adaptation(frfs, Plan("frequency", threads=threads, inputs=inputs))
        return np.vstack([run.filtered(rows)[0] for rows in run.groups])


def _decay(signals: np.ndarray) -> bool:
    """Tell whether `signals` decay. The adaptive filter takes random or steady ones for noise."""
    squares = np.square(signals / np.abs(signals).max(axis=1, keepdims=True))
    early, late = (half.mean() for half in np.array_split(squares, 2, axis=1))
    return bool(early > DECAY * late)


def _fault(raw: np.ndarray, stand_in: np.ndarray, noise: Survey) -> str:
    """Say why the stand-in cannot serve as a repeat, or return "" if it can.

    It must hold something, and it must differ from the raw data by noise. It does not if over
    half of that difference is correlated over more lines than noise is, beyond chance.
    """
    scales = np.abs(raw).max(axis=1, keepdims=True)
    raw, stand_in = raw / scales, stand_in / scales
    if power(stand_in).sum() < FAINT * power(raw).sum():
        return "no resonance stands out from the noise"
    relative = (raw - stand_in) / np.sqrt(uniform_filter1d(power(raw), BAND // 4).clip(0) + TINY)
    lag, band = (round(each * noise.padded) for each in (noise.envelope.independent_from, BAND))
    products = relative[:, lag:] * relative[:, :-lag].conj()
    starts = np.arange(0, products.shape[1], band)
    lasting, chance = (np.add.reduceat(x, starts, axis=1) for x in (products, power(products)))
    smooth = np.sqrt((power(lasting) - CHANCE * noise.padded * chance).clip(0)).sum()
    if smooth > power(relative).sum() / 2:
        return "its noise cannot be told from the structure"
    return ""
