"""Rebuild the FRFs from the modes and from residual terms. Poles are in rad/s.

The residual terms are a mass line, the poles that lie outside the band or are too damped to be
modes, and a curve that is smooth over an octave.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..data import ORDERS_OF, Dataset
from ..poles import resonances, solve, strongest
from .checking import Check
from .doubles import shared_out
from .poles import damping

BROAD = 0.05  # the damping from which a peak is nearly as smooth as the residual terms
FORM_COMBINATIONS = 8  # of the responses, which are enough to tell the form of FRF


@dataclass(frozen=True)
class Term:
    """One mode's share of a model: its `poles`, and their `factors` (responses, poles)."""

    poles: np.ndarray
    factors: np.ndarray


@dataclass(frozen=True)
class Model:
    """The `frfs` (responses, lines) that modes and residual terms give, scaled like `check.raw`.

    `terms` has each mode's share. Below `lowest`, the smooth curve is a plain spring.
    """

    check: Check
    form: str
    lowest: float
    frfs: np.ndarray
    terms: tuple[Term, ...]

    @classmethod
    def fitted(
        cls,
        check: Check,
        source: Dataset,
        peaks: Sequence[np.ndarray],
        ranks: np.ndarray,
        background: np.ndarray,
        form: str | None,
    ) -> "Model":
        """Fit the FRFs of `source` by the poles of the `peaks`, and by the residual terms.

        Each peak holds as many modes as its entry in `ranks`. With no `form`, the best is taken.
        """
        values, poles = check.values_of(source), np.concatenate([*peaks, background])
        lowest = min((np.abs(each).min() / 2 for each in peaks), default=check.omega[-1])
        form = form or _best_form(check, values, poles)
        rows = np.vstack([resonances(poles, check.omega), smooth_terms(check.omega, lowest)])
        rows *= _derivative(check.omega, form)
        factors = _least_squares(rows, values, check.weights)
        shares = np.split(factors, np.cumsum([len(each) for each in peaks], dtype=int), axis=1)
        terms: list[Term] = []
        for own, share, rank in zip(peaks, shares, ranks, strict=False):
            terms += [Term(own, each) for each in _of_each_mode(check, share, rank)]
        return cls(check, form, lowest, factors @ rows, tuple(terms))

    def without_others(self, kept: np.ndarray) -> "Model":
        """Take out all modes but those with these indices, and fit the smooth terms anew."""
        gone = [term for k, term in enumerate(self.terms) if k not in kept]
        if not gone:
            return self
        omega, derivative = self.check.omega, _derivative(self.check.omega, self.form)
        poles, factors = np.hstack([t.poles for t in gone]), np.hstack([t.factors for t in gone])
        rows = resonances(poles, omega) * derivative
        # The smooth terms take over the skirts of a mode. Of a broad one they would take it all.
        narrow, smooth = damping(poles) < BROAD, smooth_terms(omega, self.lowest) * derivative
        rows[narrow] -= _least_squares(smooth, rows[narrow], self.check.weights) @ smooth
        return replace(self, frfs=self.frfs - factors @ rows)

    def listing(self, kept: np.ndarray) -> "Model":
        """Keep the `terms` with these indices. The others count as residual terms from now on."""
        return replace(self, terms=tuple(self.terms[k] for k in kept))


def _of_each_mode(check: Check, factors: np.ndarray, rank: int) -> list[np.ndarray]:
    """Share the `factors` (responses, poles) of a peak out among its modes."""
    if rank == 1:
        return [factors]
    live, poles = check.live.ravel(), factors.shape[1]
    units = check.levels / check.si.scales.reshape(-1, 1)[live]
    residues = np.zeros((len(live), poles), complex)
    residues[live] = factors * units
    shares = shared_out(residues, np.full(poles, rank), check.dataset)[live] / units
    return [shares[:, k::rank] for k in range(rank)]


def _best_form(check: Check, values: np.ndarray, poles: np.ndarray) -> str:
    """Return the form of FRF in which the poles, a mass line and a spring fit `values` best."""
    whitened = strongest(values * check.weights, FORM_COMBINATIONS)
    terms = np.vstack([resonances(poles, check.omega), check.omega**-2, check.omega**0])

    def misfit(form: str) -> float:
        rows = terms * _derivative(check.omega, form) * check.weights
        return float(np.linalg.norm(whitened - _least_squares(rows, whitened, 1) @ rows))

    return min(ORDERS_OF, key=misfit)


def _derivative(omega: np.ndarray, form: str) -> np.ndarray:
    """Return the factors (lines,) that turn a receptance into this `form`."""
    return (1j * omega) ** ORDERS_OF[form]


def smooth_terms(omega: np.ndarray, lowest: float) -> np.ndarray:
    """Return a receptance's mass line, and cubic splines with a knot each octave, as rows."""
    from scipy.interpolate import BSpline  # here, since it is slow to load

    octaves = np.log2(np.maximum(omega, min(lowest, omega[-1] / 2)))
    knots = np.linspace(octaves[0], octaves[-1], int(np.ceil(np.ptp(octaves))) + 1)
    splines = BSpline.design_matrix(octaves, np.pad(knots, 3, "edge"), 3, extrapolate=True)
    return np.vstack([(omega[0] / omega) ** 2, splines.toarray().T])


def _least_squares(rows: np.ndarray, values: np.ndarray, weights: np.ndarray | float) -> np.ndarray:
    """Return the factors (responses, terms) with which `rows` (terms, lines) best fit `values`."""
    weighted = rows.conj() * np.square(weights)
    return solve(weighted @ rows.T, weighted @ values.T).T
