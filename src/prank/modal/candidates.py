"""Find candidate poles with LSCF, in overlapping parts of the band."""

from dataclasses import dataclass

import numpy as np

from ..data import Dataset, band_lines
from ..poles import in_parts, strongest
from .ema import FrequencyRange, lscf
from .poles import SAME_POLE, diagram, hertz, stable_poles

WIDEST = 4  # a part's upper end over its lower: LSCF's poles are spread evenly in Hz
FEWEST_LINES = 160  # in a part; the default order needs so many
MARGIN = 0.15  # of a part's width on each side, since LSCF is at its worst near the ends
CROWDED = 0.35  # stable poles over the order, from which a part is halved
MOST_COMBINATIONS = 16  # of the responses; LSCF takes as long for each as for a whole response
SHARE = 0.2  # of the orders; it is generous, since each candidate must then pass on the data


@dataclass(frozen=True)
class Candidates:
    """The stable poles of LSCF, in rad/s, and the stabilisation diagram that they come from."""

    poles: np.ndarray
    stability: np.ndarray  # the share of the model orders that have each pole
    diagram: np.ndarray  # all damped poles
    orders: np.ndarray  # the model order of each pole in `diagram`

    def nearest(self, poles: np.ndarray, line: float) -> tuple[np.ndarray, np.ndarray]:
        """Return the candidate at each of the `poles` and its stability, or else NaN and 0.

        The distance between two lines, `line`, is in rad/s too.
        """
        found, stability = np.full(len(poles), np.nan, complex), np.zeros(len(poles))
        for k, pole in enumerate(poles):
            gaps = np.abs(self.poles.imag - pole.imag)
            if gaps.min(initial=np.inf) < max(-2 * pole.real, SAME_POLE * pole.imag, line):
                found[k], stability[k] = self.poles[gaps.argmin()], self.stability[gaps.argmin()]
        return found, stability


def find_candidates(dataset: Dataset, band: FrequencyRange, order: int, whole: bool) -> Candidates:
    """Find the poles, in rad/s, that recur over the model orders of LSCF up to `order`.

    LSCF gets the strongest combinations of the responses in each part, or all of them if `whole`.
    """
    (low, high), shortest = band, FEWEST_LINES * dataset.step
    parts = []

    def run_lscf(start: float, stop: float) -> bool:
        margin = MARGIN * (stop - start)
        part = max(start - margin, low), min(stop + margin, high)
        poles, orders = diagram(lscf(dataset if whole else _reduced(dataset, part), part, order))
        stable, shares = stable_poles(poles, orders, dataset.step, SHARE)
        if (shares > 0.5).sum() > CROWDED * orders.max(initial=1) and stop - start > shortest:
            return False
        # A pole on an edge may come from both sides. The fit to the data then drops one.
        first, last = start - 0.05 * margin, stop + 0.05 * margin
        own, shown = ((hertz(each) >= first) & (hertz(each) < last) for each in (stable, poles))
        parts.append((stable[own], shares[own], poles[shown], orders[shown]))
        return True

    in_parts(band, WIDEST, shortest, run_lscf)
    return Candidates(*map(np.concatenate, zip(*parts, strict=True)))


def _reduced(dataset: Dataset, part: FrequencyRange) -> Dataset:
    """Return the strongest combinations of the responses on the lines of a `part`."""
    lines = band_lines(dataset.abscissa, *part)
    frfs = np.ascontiguousarray(dataset.data[:, 0, lines], complex)
    # LSCF's coefficients are real, so only a real combination leaves its poles as they are.
    rows = np.ascontiguousarray(strongest(frfs.view(float), MOST_COMBINATIONS)).view(complex)
    return Dataset(rows[:, None], dataset.abscissa[lines])
