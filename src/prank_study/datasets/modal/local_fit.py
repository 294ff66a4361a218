"""Fit one pole to the lines around it, beside its neighbours and on a smooth background.

Near a pole p every FRF is r / (jω − p) plus something smooth, whether it is a receptance, a
mobility or an accelerance. The residues r and the background are linear, so only p is searched for
(variable projection). Poles are in lines here: −half-width + j · line number from 0 Hz.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares
from scipy.special import gammainccinv

from prank import Dataset
from prank.noise.floor import noise_floor
from prank.noise.local_fit import local_misfits

REACH, FEWEST_LINES = 8, 14  # half-widths and lines to each side, which hold 92 % of a peak
BACKGROUND = 3  # terms: a parabola
NARROWEST = 0.01  # lines
UNEXPLAINED = 4  # a pole must explain so many times the smooth misfit that is left around it
CHANCE = 1e-7  # for one pole; LSCF has in effect tried one at every line


@dataclass(frozen=True)
class Evidence:
    gain: float  # what the pole takes off the misfit, in units of the misfit of one line
    needed: float  # the gain that noise, or what no pole explains, could give
    share: float  # the gain as a share of all that is not background there
    height: float  # of its own peak, over the FRFs at its frequency


@dataclass(frozen=True)
class Lines:
    """FRFs (responses, lines) that are weighted by their noise."""

    frfs: np.ndarray  # already times a weight per response
    weights: np.ndarray  # per line
    numbers: np.ndarray  # of the lines

    @classmethod
    def of(cls, dataset: Dataset, raw: Dataset) -> "Lines":
        """The noise is that of `raw`, as a level per response times a course along the band."""
        inside, live = raw.abscissa > 0, raw.data.any(axis=2)
        frfs, noisy = (each.data[live][:, inside] for each in (dataset, raw))
        scales = np.abs(noisy).max(axis=1, keepdims=True)
        scaled = (noisy / scales).astype(np.complex64)
        logs = np.log(
            noise_floor(scaled, local_misfits(scaled), np.zeros(len(frfs), int)), dtype=float
        )
        levels = logs.mean(axis=1, keepdims=True)
        weights = np.exp(-(logs - levels).mean(axis=0) / 2)
        return cls(frfs / scales * np.exp(-levels / 2), weights, raw.abscissa[inside] / raw.step)

    def refined(self, poles: np.ndarray, k: int) -> np.ndarray:
        """`poles` with the k-th at its best fit, together with those that overlap it."""
        lines, near = self._around(poles, k)
        distances = np.abs(poles.imag - poles[k].imag) / -(poles.real + poles[k].real)
        # One near the edge of these lines would be fitted to only one of its flanks.
        central = np.abs(poles.imag - poles[k].imag) < (lines.stop - lines.start) / 4
        free = np.array(
            [j for j in np.argsort(distances)[:3] if distances[j] < 2 and central[j]] or [k]
        )
        data, trial = self._weighted(lines), poles.copy()
        if len(data) > 2 * len(near) + 6:  # further combinations of the responses hold only noise
            data = (
                np.linalg.svd(data, full_matrices=False)[0][:, : 2 * len(near) + 6].conj().T @ data
            )
        widths = np.maximum(-poles[free].real, 0.5)

        def misfit(x: np.ndarray) -> np.ndarray:
            trial[free] = -np.exp(x[: len(free)]) + 1j * (
                poles[free].imag + widths * x[len(free) :]
            )
            return self._residual(data, lines, trial[near]).view(float).ravel()

        start = np.r_[np.log(np.maximum(-poles[free].real, 0.2)), np.zeros(len(free))]
        lowest = np.r_[np.full(len(free), np.log(NARROWEST)), np.full(len(free), -3)]
        highest = np.r_[np.log(4 * widths), np.full(len(free), 3)]
        misfit(least_squares(misfit, start, bounds=(lowest, highest), max_nfev=12, ftol=1e-5).x)
        return trial

    def evidence(self, poles: np.ndarray, k: int) -> Evidence:
        lines, near = self._around(poles, k)
        data = self._weighted(lines)
        full, without, bare = (
            np.square(np.abs(self._residual(data, lines, poles[each]))).sum(axis=0)
            for each in (near, near[near != k], near[:0])
        )
        spare = max(len(full) - len(near) - BACKGROUND, 1)
        level = full.sum() / spare + np.finfo(float).tiny
        # Responses can share their noise, so the scatter of the misfit tells how many really count.
        count = np.clip(full.mean() ** 2 / (full.var() + np.finfo(float).tiny), 1, len(data))
        chance = gammainccinv(count, CHANCE) / count * (1 + 10 / spare)
        # Noise is rough. A smooth misfit is a wrong model, from which any pole gains.
        residual = self._residual(data, lines, poles[near])
        lasting = max(np.vecdot(residual[:, :-2], residual[:, 2:]).sum().real / level, 0)
        gain = (without.sum() - full.sum()) / level
        share = gain * level / (bare.sum() + np.finfo(float).tiny)
        own = np.abs(1 / (1j * self.numbers[lines] - poles[k])) * self.weights[lines]
        height = np.sqrt(
            max(gain * level, 0)
            / np.square(own * np.linalg.norm(data[:, own.argmax()]) / own.max()).sum()
        )
        return Evidence(gain, chance + UNEXPLAINED * lasting, share, height)

    def _around(self, poles: np.ndarray, k: int) -> tuple[slice, np.ndarray]:
        """The lines around a pole, and the poles that a parabola cannot stand in for there."""
        centre = poles[k].imag
        reach = max(min(-REACH * poles[k].real, 0.4 * centre), FEWEST_LINES)
        first, last = np.searchsorted(self.numbers, [centre - reach, centre + reach])
        return slice(first, last), np.flatnonzero(np.abs(poles - 1j * centre) < 4 * reach)

    def _weighted(self, lines: slice) -> np.ndarray:
        return self.frfs[:, lines] * self.weights[lines]

    def _residual(self, data: np.ndarray, lines: slice, poles: np.ndarray) -> np.ndarray:
        numbers = self.numbers[lines]
        terms = np.c_[
            1 / (1j * numbers[:, None] - poles),
            np.vander(np.linspace(-1, 1, len(numbers)), BACKGROUND),
        ]
        basis = np.linalg.qr(terms * self.weights[lines, None])[0]
        return data - data @ basis.conj() @ basis.T
