"""Fit one pole to the lines around it, beside its neighbours and on a smooth background.

Near a pole every FRF is a resonance plus something smooth, whether it is a receptance, a mobility
or an accelerance. The fitter is that of the adaptive filter, so poles are in lines here:
−half-width + j · line number from 0 Hz.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import eigh

from ..adaptive import SMOOTH_TERMS, Fit, FitData, refined
from ..data import TINY, Dataset, power
from ..noise import Envelope, Survey, chance_level

REACH, FEWEST_LINES = 8, 14  # half-widths and lines to each side, which hold 92 % of a peak
FARTHEST = 0.4  # of a pole's frequency: the most that its lines reach, since 0 Hz is not smooth
NEAR = 4  # reaches; a parabola stands in for the poles that are farther away
OVERLAP, MOST_FREE = 2, 3  # poles within so many summed half-widths move together, up to so many
NARROWEST = 0.01  # lines; a steady tone gets this half-width
NARROWEST_START = 0.2  # lines; a fit that starts narrower sees one line only, and stays there
STEPS, TOLERANCE = 8, 1e-3  # the fit ends well within the pole's standard deviation
UNEXPLAINED = 4  # a pole must explain so many times the smooth misfit that is left around it
CHANCE = 1e-7  # for one pole; LSCF has in effect tried one at every line


@dataclass(frozen=True)
class PoleSupport:
    """How well the FRFs support a pole. Its gain is what it takes off the misfit."""

    ratio: float  # the gain, over the gain that noise or what no pole explains could give
    share: float  # the gain as a share of all that is not background there
    height: float  # of its own peak, over the FRFs at its frequency


@dataclass(frozen=True)
class WeightedFrfs:
    """The live responses above 0 Hz, weighted by the noise of the raw data.

    `frfs` (responses, lines) is already divided by each response's noise level. Times the
    `weights` (lines,), its rough noise is 1. `numbers` (lines,) counts the lines from 0 Hz, and
    `envelope` tells how neighbouring lines share their noise.
    """

    frfs: np.ndarray
    weights: np.ndarray
    numbers: np.ndarray
    envelope: Envelope

    @classmethod
    def of(cls, plain: Dataset, live: np.ndarray, found: Survey) -> "WeightedFrfs":
        """Weigh the responses that are `live` (outputs, inputs) by the noise `found` in them.

        The dataset has no padding, and the usual sign convention.
        """
        above = plain.abscissa > 0
        logs = np.log(found.noise.rough[:, above], dtype=float)
        means = logs.mean(axis=1, keepdims=True)
        weights, levels = np.exp(-(logs - means).mean(axis=0) / 2), found.scales * np.exp(means / 2)
        frfs, numbers = plain.data[live][:, above] / levels, plain.abscissa[above] / plain.step
        return cls(frfs, weights, numbers, found.envelope)

    def fit(self, poles: np.ndarray, k: int) -> Fit:
        """Fit the lines around the k-th pole. The fit has that pole first, then its neighbours."""
        lines, near = around(self.numbers, poles, k)
        return Fit(self._target(lines), poles[near])

    def refined(self, poles: np.ndarray, k: int) -> np.ndarray:
        """Return `poles` with the k-th moved to its best fit, along with those that overlap it."""
        lines, near = around(self.numbers, poles, k)
        apart, widths = np.abs(poles[near].imag - poles[k].imag), -(poles[near] + poles[k]).real
        # One near the edge of these lines would be fitted to only one of its flanks.
        movable = (apart < OVERLAP * widths) & (apart < (lines.stop - lines.start) / 4)
        near, free = near[np.argsort(~movable, kind="stable")], min(movable.sum(), MOST_FREE)
        start, target = poles[near], self._target(lines)
        start.real[:free] = np.minimum(start.real[:free], -NARROWEST_START)
        target = replace(target, whitened=_strongest(target.whitened, 2 * len(near) + 6))
        moved = poles.copy()
        moved[near] = refined(Fit(target, start), STEPS, free).poles
        return moved

    def support(self, poles: np.ndarray, k: int) -> PoleSupport:
        """Measure how much of the FRFs around it only the k-th pole explains."""
        fit = self.fit(poles, k)
        data, misfits = fit.target.whitened, power(fit.residual).sum(axis=0)
        spare = max(len(misfits) - len(fit.poles) - SMOOTH_TERMS, 1)
        level = fit.misfit / spare + TINY
        # Responses can share their noise, so the scatter of the misfit tells how many really count.
        count = np.clip(misfits.mean() ** 2 / (misfits.var() + TINY), 1, len(data))
        chance = chance_level(count, CHANCE) * (1 + 10 / spare)
        # Noise is rough. A smooth misfit is a wrong model, from which any pole gains.
        lasting = max(np.vecdot(fit.residual[:, :-2], fit.residual[:, 2:]).sum().real / level, 0)
        gain = max(Fit(fit.target, fit.poles[1:]).misfit - fit.misfit, 0)
        share = gain / (Fit(fit.target, fit.poles[:0]).misfit + TINY)
        own = np.abs(fit.rows[0])
        as_high_as_the_frfs = power(own * np.linalg.norm(data[:, own.argmax()]) / own.max()).sum()
        height = np.sqrt(gain / (as_high_as_the_frfs + TINY))
        return PoleSupport(gain / level / (chance + UNEXPLAINED * lasting), share, height)

    def _target(self, lines: slice) -> FitData:
        weights = self.weights[lines]
        whitened = np.ascontiguousarray(self.frfs[:, lines] * weights, complex)
        return FitData(whitened, weights, self.numbers[lines], NARROWEST, TOLERANCE)


def around(numbers: np.ndarray, poles: np.ndarray, k: int) -> tuple[slice, np.ndarray]:
    """Return the slice of `numbers` around the k-th pole, and the indices of the poles there.

    That pole comes first, and then the others by their distance.
    """
    centre = poles[k].imag
    reach = max(min(-REACH * poles[k].real, FARTHEST * centre), FEWEST_LINES)
    within = np.clip(centre, numbers[0], numbers[-1])
    first, last = np.searchsorted(numbers, [within - reach, within + reach])
    near = np.flatnonzero(np.abs(poles - 1j * centre) < NEAR * reach)
    others = sorted(set(near) - {k}, key=lambda j: abs(poles[j].imag - centre))
    return slice(first, last), np.array([k, *others])


def _strongest(rows: np.ndarray, count: int) -> np.ndarray:
    """Keep `count` principal combinations of `rows` (responses, lines). The rest are noise."""
    if min(rows.shape) <= count:
        return rows
    wide = len(rows) <= rows.shape[1]
    gram = rows @ rows.conj().T if wide else rows.conj().T @ rows
    values, vectors = eigh(gram, subset_by_index=(len(gram) - count, len(gram) - 1))
    if wide:
        return vectors.conj().T @ rows
    return np.ascontiguousarray((vectors * np.sqrt(np.abs(values))).conj().T)
