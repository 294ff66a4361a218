"""Make one peak of the poles that one mode gives in a real test.

A damping or a stiffness that changes with the amplitude gives poles with one shape, each within
the other's peak. A roving sensor's mass moves the pole, so that each response shows only one of
several. A resonance of a support splits a peak into two with one shape. Poles are in lines.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from ..data import TINY, power
from ..noise import chance_level
from ..poles import Fit, refined, resonances, solve
from .comparing import mac
from .doubles import rank_of
from .local_fit import NARROWEST, WeightedFrfs, own_curves
from .peaks import Peak, poles_of

SAME_SHAPE = 0.6, 0.9  # the MAC that is asked of many responses, and of a few
MANY, SPLIT_SHAPE = 16, 0.8  # responses, over which two modes side by side never have such a MAC
WITHIN = 1.2  # half-widths of the broader peak; up to there, two equal ones show no dip
WITHIN_IF_FLAWED = 2.2  # the same in a test with flaws, where the stiffness changes too
FINEST = 0.6  # lines of half-width; narrower poles are no better told apart
LEAST_OVERLAP = 0.4  # which a narrow mode on top of one that is eight times as broad does not reach
FARTHEST = 6  # half-widths, by which the pole may move from one response to the next
MOST_BROADER = 4  # times, by which its width may change on the way
MOST_SHIFT = 0.04  # of the frequency, by which it may move in all
MOST_LEEWAY = 0.15  # of a peak; if a pole for each response leaves more, it is two modes
CHANCE = 1e-3  # that noise alone makes a pole for each response look worse than it is
NEGLIGIBLE = 0.02  # of a peak; if one pole leaves no more, the peak needs no others
NEIGHBOURS = 2  # on each side, as an unrelated pole may lie between two that belong together
STEPS, MOST_RESPONSES = 6, 24  # of fitting a pole to each of the responses that show the peak best
TRUSTED = 0.7  # half-widths: the longest of those steps

UNEVEN = "the decay is uneven, as when the damping changes with the amplitude"
SPLIT = "the peak is split in parts of one shape, as by a resonance of a cable or a support"
SHIFTING = "the pole shifts between the responses, as under a roving sensor's mass"


def merged(frfs: WeightedFrfs, peaks: list[Peak], background: list[Peak]) -> list[Peak]:
    """Join the `peaks` that belong to one mode. The `background` only takes part in the fits."""
    apart: set[tuple[Peak, Peak]] = set()
    peaks = sorted(peaks, key=lambda each: each.pole.imag)
    pending = _close_pairs(peaks)
    while pending:
        first, second = pair = pending.pop()
        rest = [each for each in peaks if each is not first and each is not second]
        if joined := _joined(frfs, first, second, rest + background):
            peaks = sorted([*rest, joined], key=lambda each: each.pole.imag)
            pending = [each for each in _close_pairs(peaks) if each not in apart]
        else:
            apart.add(pair)
    return peaks


def overlap(first: np.ndarray | complex, second: np.ndarray | complex) -> Any:
    """Return the squared correlation of two resonances, which is 1 for equal poles."""
    return 4 * first.real * second.real / abs(first + second.conjugate()) ** 2


def _close_pairs(peaks: list[Peak]) -> list[tuple[Peak, Peak]]:
    """List the pairs that may be one mode, by rising overlap."""
    pairs = [
        (first, second)
        for k, first in enumerate(peaks)
        for second in peaks[k + 1 : k + 1 + NEIGHBOURS]
        if _is_within(first, second, WITHIN_IF_FLAWED) or _may_shift(first, second)
    ]
    return sorted(pairs, key=lambda pair: overlap(pair[0].pole, pair[1].pole))


def _is_within(first: Peak, second: Peak, reach: float) -> bool:
    """Tell whether two peaks overlap, and lie within `reach` half-widths of the broader one."""
    one, other = (complex(min(p.real, -FINEST), p.imag) for p in (first.pole, second.pole))
    is_close = abs(one.imag - other.imag) < -reach * min(one.real, other.real)
    return is_close and overlap(one, other) > LEAST_OVERLAP


def _may_shift(first: Peak, second: Peak) -> bool:
    """Tell whether two peaks are so close that one mode's pole can have moved between them."""
    gaps = [abs(one.imag - other.imag) for one in first.fitted for other in second.fitted]
    narrower, broader = sorted([-first.pole.real, -second.pole.real])
    is_near = min(gaps) < FARTHEST * narrower and max(gaps) < MOST_SHIFT * first.pole.imag
    return is_near and broader < MOST_BROADER * narrower


def _joined(frfs: WeightedFrfs, first: Peak, second: Peak, rest: list[Peak]) -> Peak | None:
    """Return the one peak that the two are, or None if they are two modes."""
    parts, split = first.fitted + second.fitted, len(first.fitted)
    both = Peak(poles_of([first, second]).mean(), parts)
    fit = frfs.fit([both, *rest], 0)
    leeway, responses = frfs.leeway(fit), len(fit.residual)
    is_flawed = leeway > MOST_LEEWAY
    is_within = _is_within(first, second, WITHIN_IF_FLAWED if is_flawed else WITHIN)
    one, other = first.combined(fit.residues), second.combined(fit.residues[split:])
    has_one_shape = is_within and mac(one, other) > _same_shape(responses)
    # A broad part of a peak takes up what lies beside it, so the sharpest parts tell the shapes.
    one, other = fit.residues[
        [np.real(first.fitted).argmax(), split + np.real(second.fitted).argmax()]
    ]
    is_split = is_flawed and not is_within and responses >= MANY and mac(one, other) > SPLIT_SHAPE
    if not (has_one_shape or is_split) and rank_of(frfs, fit, both) > 1:
        return None

    # Compare the fit with those by one pole for each response, and by one pole for all.
    energies = power(own_curves(fit, len(parts))).sum(axis=1)
    rows = np.argsort(-energies)[:MOST_RESPONSES]
    fit = Fit(replace(fit.target, whitened=fit.target.whitened[rows]), fit.poles)
    mean, misfit = _pole_for_each(fit, len(parts))
    shared = refined(Fit(fit.target, np.append(mean, fit.poles[len(parts) :])), STEPS, 1)
    left_by_each, left_by_one = misfit - fit.misfit, shared.misfit - fit.misfit
    spare, energy = len(rows) * (len(parts) - 1), energies[rows].sum()
    chance = spare * chance_level(spare, CHANCE) * frfs.envelope.early
    flaws = min(leeway, MOST_LEEWAY) ** 2 * energy

    if left_by_each < min(chance + flaws, left_by_one / 2) and not has_one_shape:
        joined = Peak(mean, parts, SHIFTING)
    elif has_one_shape or (is_within and left_by_each < flaws):
        shifts = SHIFTING in (first.note, second.note)
        joined = Peak(mean, parts, SHIFTING) if shifts else Peak(shared.poles[0], parts, UNEVEN)
    elif is_split:
        joined = Peak(shared.poles[0], parts, SPLIT)
    else:
        return None
    return joined if left_by_one > max(NEGLIGIBLE**2 * energy, chance) else Peak(shared.poles[0])


def _same_shape(responses: int) -> float:
    """Return the MAC from which two shapes are the same. Over few responses, chance gives much."""
    return float(np.clip(1 - CHANCE ** (2 / max(responses - 1, 1)), *SAME_SHAPE))


def _pole_for_each(fit: Fit, count: int) -> tuple[complex, float]:
    """Put a single pole for each response in place of the fit's first `count` poles.

    Returns the mean of those poles, weighted by what each explains, and the misfit.
    """
    target, others = fit.target, fit.only(np.arange(len(fit.poles)) >= count)
    inverse = solve(others.gram, others.rows.conj())

    def beyond_others(rows: np.ndarray) -> np.ndarray:
        return rows - (rows @ inverse.T) @ others.rows

    def tried(poles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the gain (responses,) of each response's pole, and the step to a better one."""
        plain = resonances(poles, target.lines, target.weights)
        rows, slopes = (
            beyond_others(plain),
            beyond_others(plain / (1j * target.lines - poles[:, None])),
        )
        sizes = np.vecdot(rows, rows).real + TINY
        residues = np.vecdot(rows, others.residual) / sizes
        slopes = (slopes - (np.vecdot(rows, slopes) / sizes)[:, None] * rows) * residues[:, None]
        steps = np.vecdot(slopes, others.residual) / (np.vecdot(slopes, slopes).real + TINY)
        return power(residues) * sizes, steps

    starts = beyond_others(fit.rows[:count])
    matches = power(others.residual @ starts.conj().T) / (power(starts).sum(axis=1) + TINY)
    poles = fit.poles[matches.argmax(axis=1)]
    gains, steps = tried(poles)
    for _ in range(STEPS):
        trial = poles + steps / np.maximum(np.abs(steps) / (-TRUSTED * poles.real), 1)
        trial.real = np.minimum(trial.real, -NARROWEST)
        new_gains, new_steps = tried(trial)
        better = new_gains > gains
        poles, steps = np.where(better, trial, poles), np.where(better, new_steps, steps / 3)
        gains = np.maximum(gains, new_gains)
    return complex(np.average(poles, weights=gains + TINY)), others.misfit - gains.sum()
