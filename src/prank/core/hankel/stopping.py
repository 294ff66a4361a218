"""When Lanczos may stop: once more steps are unlikely to change the rank of a Hankel matrix.

A fixed rank or threshold is settled when its vectors have converged. e15 keeps up to the last clean
mode, so it is settled only when no clean mode can hide among the values that are still estimates.
That test is a heuristic, and a cap on the memory ends it with a warning.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from ..numerics import ROUNDING
from ..numerics.lanczos import MANY_STEPS
from ..numerics.ritz import Ritz
from ..ranks.selectors import Selector
from ..ranks.spectrum import Selection, Spectrum
from ..ranks.unconverged import GAP_STRIDE, estimate_bulk, only_narrow_gaps, rebuilds_exactly
from .dense import exact_spectrum
from .matrices import HankelMatrices, antidiagonal_lengths

FIRST_STEPS = 36  # about twice the rank of tidy data, which then settles at the first check
GROWTH = 1.35  # between checks: less means more of them, and more means steps that were not needed
RESOLVED = 0.03  # a Ritz value counts as a singular value once its residual is below this share
WHITE_NOISE = 0.65  # white noise peaks near this × √(ln rows) × the top of the fitted floor
SMALL_ROWS = 1024  # up to here a matrix may be formed: it takes 8 MB
ALL_VALUES = 6  # rows over steps; from here, all values cost no more than the steps so far
SPARE = 2  # resolved values beyond the rank, since the gap down to the estimates is no real one
FAINT_VALUES = 24  # without a clear mode any lucky gap decides, so this many are resolved first
FAINT_STEPS = 86  # in long series of white noise, fewer steps next to never resolve so many
MARGIN, MARGIN_VALUES = 1.3, 8  # coloured noise is followed so far beyond the rank, for late modes
CLEAR = 2  # times the top of the floor, which is about the most that white noise reaches
MOST_ENTRIES = 2**26  # e15 settles for what it has when one basis holds so many numbers
HIGH_RANK = 0.32  # of the rows: so many values take Lanczos longer than the tridiagonal form
FORETELLING = 0.12  # steps over rows; with fewer, the estimated values are too coarse for that
UNSETTLED = "e15 was stopped before its rank settled. Set a shorter window, or a fixed rank"


@dataclass
class RankChooser:
    """Selects the ranks of `series` (series, samples). `matrices` holds them over `scales`."""

    series: np.ndarray
    scales: np.ndarray
    matrices: HankelMatrices
    selector: Selector
    high_rank: set[int] = field(default_factory=set)  # the series to be solved as a matrix
    _exact: dict[int, Selection] = field(default_factory=dict)
    _faint: set[int] = field(default_factory=set)  # the series that have shown no clear mode
    _far: set[int] = field(default_factory=set)  # those that cannot settle by the next check

    def choose(self, indices: np.ndarray, ritz: list[Ritz]) -> list[Selection | None]:
        """Select for the series `indices` (count,), or give None where more steps could change it.

        For a series that it adds to `high_rank`, the selection only says that Lanczos is done.
        """
        spectra = list(map(self._estimate_spectrum, indices, ritz))
        return list(map(self._if_settled, indices, ritz, self.selector.select_each(spectra)))

    def next_check(self, index: int, steps: int) -> int:
        """Return after how many steps to look again at a series that has not settled yet."""
        rows = self.matrices.rows
        must_wait = index in self._faint and self.matrices.symmetric and rows > SMALL_ROWS
        if index in self._far:  # skip one check, and leave the later ones where they are
            steps = int(GROWTH * steps)
        return min(max(int(GROWTH * steps), FAINT_STEPS if must_wait else 0), rows)

    def _estimate_spectrum(self, index: int, ritz: Ritz) -> Spectrum:
        """Return the singular values (rows,): the converged ones, then an estimate of the rest."""
        rows, columns, scale = self.matrices.rows, self.matrices.columns, self.scales[index]
        resolved = ritz.resolved(RESOLVED)
        values = ritz.singular_values(squared=not self.matrices.symmetric)
        known, nodes, weights = values[:resolved], values[resolved:], ritz.weights[resolved:]
        missing = rows - resolved
        if weights.sum() <= ROUNDING:  # the Krylov space is exhausted: the rest is zero, or repeats
            energy = np.abs(self.series[index] / scale) ** 2 @ antidiagonal_lengths(rows, columns)
            left_over = max(energy * (1 - 10 * ROUNDING) - known @ known, 0)
            nodes = np.array([min(np.sqrt(left_over / max(missing, 1)), *known)])
            weights = np.ones(1)
        bulk = estimate_bulk(scale * nodes, weights, missing, columns <= rows + 1)
        return Spectrum(np.concatenate([scale * known, bulk]), columns, missing, hankel=True)

    def _if_settled(self, index: int, ritz: Ritz, selection: Selection) -> Selection | None:
        """Return the final selection of one series, or None if it needs more steps."""
        rows, steps = self.matrices.rows, len(ritz.values)
        automatic = self.selector.fits_noise
        # At a high rank e15 reacts to small errors in the estimated bulk.
        if automatic and self.matrices.symmetric and rows <= min(SMALL_ROWS, ALL_VALUES * steps):
            if index not in self._exact:
                self._exact[index] = self.selector.select(exact_spectrum(self.series[index]))
            exact = self._exact[index]
            return exact if selection.resolved >= exact.rank + SPARE else None
        if steps == rows or _is_settled(selection, ritz):
            return selection
        if automatic and self.matrices.symmetric and _has_high_rank(selection, steps):
            self.high_rank.add(int(index))
            return selection
        if automatic and steps * rows >= MOST_ENTRIES:
            return replace(selection, kept=selection.kept[:steps], warning=UNSETTLED)
        if automatic and selection.warning:
            self._faint.add(int(index))
        self._far.discard(int(index))
        if rows > SMALL_ROWS and steps >= MANY_STEPS and _above_noise(selection) > GROWTH * steps:
            self._far.add(int(index))
        return None


def _above_noise(selection: Selection) -> int:
    """Count the values (rows,), known or estimated, that lie well above e15's noise floor."""
    if (floor := selection.noise_floor) is None:
        return 0
    return int(np.count_nonzero(selection.singular_values > CLEAR * floor[0]))


def _has_high_rank(selection: Selection, steps: int) -> bool:
    """Foretell a high rank from how many of the values (rows,) lie well above the noise."""
    rows, floor = len(selection.singular_values), selection.noise_floor
    if floor is None or not SMALL_ROWS < rows <= MOST_ENTRIES**0.5 or steps < FORETELLING * rows:
        return False
    return _above_noise(selection) > HIGH_RANK * rows or GROWTH * steps > rows / 2


def _is_settled(selection: Selection, ritz: Ritz) -> bool:
    """Tell whether the resolved ones among the values (rows,) are enough for the selection."""
    values, resolved = selection.singular_values, selection.resolved
    if selection.noise_level is None or selection.noise_floor is None:
        # A rank or a threshold: the kept vectors must have converged.
        return resolved > selection.rank and rebuilds_exactly(ritz, selection)
    if resolved < selection.rank + SPARE:
        return False
    if selection.warning and resolved < FAINT_VALUES:
        return False
    if values[resolved - 1] < WHITE_NOISE * selection.noise_floor[0] * np.sqrt(np.log(len(values))):
        return True  # the resolved values reach down into white noise
    # Coloured noise: far beyond the rank, and no gap left that could set a mode apart.
    return resolved >= MARGIN * selection.rank + MARGIN_VALUES and only_narrow_gaps(
        values[resolved - 1 :], max(GAP_STRIDE, resolved // 4), selection.noise_level
    )
