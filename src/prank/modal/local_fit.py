"""Fit one peak to the lines around it, beside its neighbours and on a smooth background.

Near a pole every FRF is a resonance plus something smooth, whether it is a receptance, a mobility
or an accelerance. The fitter is that of the adaptive filter, so poles are in lines here:
−half-width + j · line number from 0 Hz.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..data import TINY, Dataset, power
from ..noise import Envelope, Noise, Survey, chance_level
from ..poles import SMOOTH_TERMS, Fit, FitData, refined, strongest
from .deviations import pole_deviation
from .peaks import Peak, fitted_poles, poles_of

REACH, FEWEST_LINES = 8, 14  # half-widths and lines to each side, which hold 92 % of a peak
FARTHEST = 0.6  # of a pole's frequency: the most that its lines reach, since 0 Hz is not smooth
NEAR, FAR = 1.5, 3  # reaches; a parabola stands in for the poles beyond the first, or the second
NEEDED = 2  # times what they would take off noise: the poles between the two must explain so much
OVERLAP, MOST_FREE = 2, 3  # poles within so many summed half-widths move together, up to so many
NARROWEST = 0.002  # lines; a steady tone gets this half-width
NARROWEST_START = 0.2  # lines; a fit that starts narrower sees one line only, and stays there
STEPS, TOLERANCE = 8, 1e-3  # the fit ends well within the pole's standard deviation
UNEXPLAINED = 4  # a pole must explain so many times the smooth misfit that is left around it
NOISE_MARGIN = 2  # the noise may be so many times what it was estimated to be
HIDDEN = 30  # a flaw's size over the misfit that it leaves; from a hammer test on an aircraft model
CHANCE = 1e-7  # for one pole; the search has in effect tried one at every line


class Window(NamedTuple):
    """The `lines` of a fit, and the indices of its `peaks`: its own, then others by distance."""

    lines: slice
    peaks: np.ndarray


@dataclass(frozen=True)
class PoleSupport:
    """How well the FRFs support a peak. Its gain is what it takes off the misfit."""

    ratio: float  # the gain, over the gain that noise or what no pole explains could give
    part: float  # its own height, over the FRFs at its frequency
    height: float  # the same for only as much of it as its neighbours cannot stand in for
    leeway: float  # the height that the flaws of the test could give


@dataclass(frozen=True)
class WeightedFrfs:
    """The live responses above 0 Hz, weighted by the noise of the raw data.

    `frfs` (responses, lines) is already divided by each response's noise level, which is in
    `levels` (outputs, inputs), with 0 for a response that is not live. Times the `weights`
    (lines,), its rough noise is 1. `numbers` (lines,) counts the lines from 0 Hz, and `envelope`
    tells how neighbouring lines share their noise.
    """

    frfs: np.ndarray
    levels: np.ndarray
    weights: np.ndarray
    numbers: np.ndarray
    envelope: Envelope
    variances: np.ndarray  # (lines,): the whole noise of the weighted FRFs, as their mean
    least: np.ndarray  # (lines,): the rough noise without that which may be crowded modes
    record: float = 1  # as in `FitData`
    usual_error: float = 0  # the `model_error` at most peaks, once those are known
    usual_scatter: float = 0  # likewise, how far the residues of single modes are from rank one

    @classmethod
    def of(cls, plain: Dataset, live: np.ndarray, found: Survey, bounded: Noise) -> "WeightedFrfs":
        """Weigh the responses that are `live` (outputs, inputs) by the noise `found` in them.

        The dataset has no padding, and the usual sign convention. That noise has all roughness,
        since a real test has more than the `bounded` one that a few poles cannot follow.
        """
        above, levels = plain.abscissa > 0, np.zeros(live.shape)
        logs = np.log(found.noise.rough[:, above], dtype=float)
        least = np.exp((np.log(bounded.rough[:, above]) - logs).mean(axis=0))
        means = logs.mean(axis=1, keepdims=True)
        weights = np.exp(-(logs - means).mean(axis=0) / 2)
        levels[live] = (found.scales * np.exp(means / 2))[:, 0]
        frfs = plain.data[live][:, above] / levels[live][:, None]
        variances = np.exp(logs - means).mean(axis=0) * weights**2 / found.envelope.rough_share
        numbers = plain.abscissa[above] / plain.step
        # Folded, a padded record ends just where the next would start, and modes may ring there.
        record = (
            min(found.noise.record, np.nextafter(1, 0)) if found.padding else found.noise.record
        )
        return cls(frfs, levels, weights, numbers, found.envelope, variances, least, record)

    def with_usual_error(self, peaks: Sequence[Peak]) -> "WeightedFrfs":
        """Return these FRFs with the median of the model errors around the `peaks`."""
        errors = [self._model_error(self.fit(peaks, k)) for k in range(len(peaks))]
        return replace(self, usual_error=float(np.median(errors)) if errors else 0)

    def leeway(self, fit: Fit) -> float:
        """Return the share of the FRFs up to which a feature of a fit may be a flaw of the test.

        It is 0 if the poles explain all but the noise. They take up most of what a loose sensor or
        a changing hit does, so the misfit shows only a small part of such a flaw.
        """
        return HIDDEN * max(self._model_error(fit), self.usual_error)

    def _model_error(self, fit: Fit) -> float:
        lines = np.searchsorted(self.numbers, fit.target.lines)
        return model_error(fit, self.variances[lines].mean())

    def deviation(self, fit: Fit) -> float:
        """Return the standard deviation of the fit's first pole."""
        least = self.least[np.searchsorted(self.numbers, fit.target.lines)].mean()
        return pole_deviation(fit, self.envelope, least)

    def target(self, lines: slice) -> FitData:
        """Return these `lines` as the data for a fit."""
        weights = self.weights[lines]
        whitened = np.ascontiguousarray(self.frfs[:, lines] * weights, complex)
        return FitData(whitened, weights, self.numbers[lines], NARROWEST, TOLERANCE, self.record)

    def fit(self, peaks: Sequence[Peak], k: int) -> Fit:
        """Fit the lines around the k-th peak. The fit has its poles first, then its neighbours'."""
        return self._fitted(peaks, k)[1]

    def window(self, peaks: Sequence[Peak], k: int) -> Window:
        """Return the lines and the peaks of that `fit`."""
        return self._fitted(peaks, k)[0]

    def _fitted(self, peaks: Sequence[Peak], k: int) -> tuple[Window, Fit]:
        """Fit a peak beside its far neighbours too if they matter. They make the fit less sure."""
        near, far = around(self.numbers, peaks, k, NEAR), around(self.numbers, peaks, k, FAR)
        whole = Fit(self.target(far.lines), fitted_poles(peaks[j] for j in far.peaks))
        if len(near.peaks) == len(far.peaks):
            return far, whole
        is_near = np.repeat(
            np.isin(far.peaks, near.peaks), [len(peaks[j].fitted) for j in far.peaks]
        )
        by_noise = np.count_nonzero(~is_near) * len(self.frfs) * self.envelope.highest
        if (
            whole.gain_of(np.flatnonzero(~is_near))
            > NEEDED * by_noise * self.variances[far.lines].mean()
        ):
            return far, whole
        return near, whole.only(is_near)

    def refined(self, peaks: Sequence[Peak], k: int) -> list[Peak]:
        """Return `peaks` with the k-th moved to its best fit, along with those that overlap it.

        A peak of several poles stays as it is.
        """
        moved = list(peaks)
        if peaks[k].parts:
            return moved
        lines, near = self.window(peaks, k)
        poles = poles_of([peaks[j] for j in near])
        apart, widths = np.abs(poles.imag - poles[0].imag), -(poles + poles[0]).real
        # One near the edge of these lines would be fitted to only one of its flanks.
        movable = (apart < OVERLAP * widths) & (apart < (lines.stop - lines.start) / 4)
        movable &= [not peaks[j].parts for j in near]
        near, free = near[np.argsort(~movable, kind="stable")], min(movable.sum(), MOST_FREE)
        start, target = fitted_poles(peaks[j] for j in near), self.target(lines)
        start.real[:free] = np.minimum(start.real[:free], -NARROWEST_START)
        target = replace(target, whitened=strongest(target.whitened, 2 * free + 8))
        for j, pole in zip(
            near[:free], refined(Fit(target, start), STEPS, free).poles, strict=False
        ):
            moved[j] = replace(peaks[j], pole=pole)
        return moved

    def support(self, peaks: Sequence[Peak], k: int) -> PoleSupport:
        """Measure how much of the FRFs around it only the k-th peak explains."""
        fit, count = self.fit(peaks, k), len(peaks[k].fitted)
        data, misfits = fit.target.whitened, power(fit.residual).sum(axis=0)
        spare = max(len(misfits) - len(fit.poles) - SMOOTH_TERMS, 1)
        level = fit.misfit / spare + TINY
        # Responses can share their noise, so the scatter of the misfit tells how many really count.
        independent = np.clip(misfits.mean() ** 2 / (misfits.var() + TINY), 1, len(data))
        chance = count * chance_level(count * independent, CHANCE) * (1 + 10 / spare)
        # Noise is rough. A smooth misfit is a wrong model, from which any pole gains.
        lasting = max(np.vecdot(fit.residual[:, :-2], fit.residual[:, 2:]).sum().real / level, 0)
        gain = fit.gain_of(np.arange(count))
        own = power(own_curves(fit, count)).sum(axis=0)
        part = np.sqrt(own.max() / (power(data[:, own.argmax()]).sum() + TINY))
        height = part * np.sqrt(gain / (own.sum() + TINY))
        ratio = gain / level / (chance + UNEXPLAINED * lasting)
        return PoleSupport(ratio, part, height, self.leeway(fit))


def model_error(fit: Fit, noise: float) -> float:
    """Return the rms misfit beyond a `noise` of this variance, as a share of the FRFs."""
    excess = max(fit.misfit - NOISE_MARGIN * noise * fit.residual.size, 0)
    return float(np.sqrt(excess / (power(fit.target.whitened).sum() + TINY)))


def own_curves(fit: Fit, count: int) -> np.ndarray:
    """Return what the first `count` poles of a fit add to it, as (responses, lines)."""
    return fit.residues[:count].T @ fit.rows[:count]


def around(numbers: np.ndarray, peaks: Sequence[Peak], k: int, reaches: float = FAR) -> Window:
    """Return the `numbers` around the k-th peak, and the peaks within so many `reaches`."""
    poles, centre = poles_of(peaks), peaks[k].pole.imag
    reach = max(min(-REACH * poles[k].real, FARTHEST * centre), FEWEST_LINES)
    reach += max(abs(each.imag - centre) for each in peaks[k].fitted)
    within = np.clip(centre, numbers[0], numbers[-1])
    first, last = np.searchsorted(numbers, [within - reach, within + reach])
    near = np.flatnonzero(np.abs(poles - 1j * centre) < reaches * reach)
    others = sorted(set(near) - {k}, key=lambda j: abs(poles[j].imag - centre))
    return Window(slice(first, last), np.array([k, *others]))
