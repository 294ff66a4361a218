"""Cancel the resonances in patches of lines, and measure what is left at the late lags.

Over the lags, the responses in a patch are sums of damped waves that all of them share. One linear
predictor foretells such sums, however sharp or slow to decay their waves are. It is fitted at early
lags and tried at later ones, whose noise it has not seen. So what it leaves there is never less
than the noise, and on plain noise it is the noise.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.linalg import eigh_tridiagonal
from scipy.linalg.lapack import ztrtri

from ..core import blocks
from ..data import CACHED_ENTRIES, TINY, power, some_rows
from .floor import LEEWAY, SLIGHT, interpolated

WIDTH = 96  # lines in a patch: enough lags to fit and try a predictor on one response
LAGS = 0.15, 0.93  # the direct response lies before these, and the samples before the hit after
LEAKY = 8  # Slepian sequences that are left out, which keeps all other lags 80 dB away
INDEPENDENT = 4  # responses at most; more may share their noise, as they do that of their force


class Leftover(NamedTuple):
    """The `powers` (responses, patches, quarters) in four stretches of lags; unit noise gives 1.

    `lags` (patches, quarters, width) has the share that each lag has in them, and `samples` is
    the number of independent values in each.
    """

    powers: np.ndarray
    lags: np.ndarray
    samples: int

    @property
    def doubt(self) -> float:
        """The scatter of the logarithm of a power, as a mean over the responses."""
        return (min(len(self.powers), INDEPENDENT) * self.samples) ** -0.5


class Patches(NamedTuple):
    """The `values` (responses, patches, width) of FRFs on the `lines` (patches, width).

    Their power is in units of `scales` (responses, patches). `last` is the last lag to be used.
    """

    values: np.ndarray
    lines: np.ndarray
    scales: np.ndarray
    last: float

    @classmethod
    def of(cls, frfs: np.ndarray, variance: np.ndarray, record: float) -> "Patches":
        """Cut `frfs` into patches that overlap by half, in units of their noise `variance`."""
        count, width = frfs.shape[1], min(WIDTH, frfs.shape[1])
        starts = np.linspace(0, count - width, int(np.ceil(2 * count / width)) - 1)
        lines = starts.round().astype(int)[:, None] + np.arange(width)
        weights = np.sin(np.linspace(0, np.pi, width, dtype=np.float32))
        scales = variance[:, lines] @ (weights / weights.sum())
        last = min(LAGS[1], round(record - 0.01, 2))
        return cls(frfs[:, lines] / np.sqrt(scales)[..., None], lines, scales, last)

    def touching(self, flags: np.ndarray) -> np.ndarray:
        """Flag the (patches,) that have any of the `flags` (lines,) away from their edges."""
        edge = self.lines.shape[1] // 8
        return flags[self.lines[:, edge:-edge]].any(axis=1)

    def on_lines(self, values: np.ndarray) -> np.ndarray:
        """Interpolate `values` (…, patches) to (…, lines)."""
        return interpolated(values, self.lines.mean(axis=1), self.lines[-1, -1] + 1)

    def leftover(self) -> Leftover:
        """Measure the late lags as they are."""
        return _measured(self.values, _lag_basis(self.lines.shape[1], LAGS[0], self.last))

    def predicted(self, chosen: np.ndarray, plain: Leftover) -> tuple[Leftover, np.ndarray]:
        """Replace the `plain` powers of the `chosen` (patches,) by what their predictors leave.

        Also flags the (patches,) in which only the highest orders do so well, so more may be due.
        """
        needs_more, values = np.zeros_like(chosen), self.values[:, chosen]
        if not chosen.any():
            return plain, needs_more
        # From a quarter to half of the lags: more responses give more equations.
        responses, count, width = values.shape
        order = int(width * self.last * (min(responses, INDEPENDENT) + 2) / 11)
        rows = _lag_basis(width, order / width, self.last)
        parts = (some_rows(values[:, k]) for k in blocks(count, CACHED_ENTRIES // width**2))
        found = zip(*(_best_filters(each, rows, order) for each in parts), strict=True)
        filters, orders, needs_more[chosen] = map(np.concatenate, found)
        if responses * len(self.lines) <= INDEPENDENT:  # too few patches to confirm a crowd's floor
            needs_more[chosen] |= orders > order // 4
        filters, helped = filters[orders > 0], np.flatnonzero(chosen)[orders > 0]
        left = _measured(self.values[:, helped] * filters.astype(np.complex64), rows)
        # A fit takes up some of the noise that it has seen, and adds as much elsewhere (Akaike).
        taken = orders[orders > 0, None] / (len(some_rows(values)) * len(rows) / 2)
        left.powers[..., :2] *= (1 + taken) / (1 - taken).clip(1 / 4)
        taps = fft.rfft(power(fft.ifft(filters)))[:, None]  # each brings in an earlier lag's noise
        powers, lags = plain.powers.copy(), plain.lags.copy()
        powers[:, helped] = left.powers
        lags[helped] = fft.irfft(fft.rfft(left.lags) * taps.conj() / taps[..., :1], width)
        return Leftover(powers, lags, plain.samples), needs_more


def _measured(values: np.ndarray, rows: np.ndarray) -> Leftover:
    """Measure `values` (responses, patches, width) at the lags that the `rows` pick."""
    responses, count, width = values.shape
    powers = power(values.reshape(-1, width) @ rows.T.astype(np.complex64))
    powers = powers.reshape(responses, count, 4, len(rows) // 4).mean(axis=3) + TINY
    lags = power(fft.fft(rows)).reshape(4, -1, width).mean(axis=1) / width
    return Leftover(powers, np.tile(lags, (count, 1, 1)), len(rows) // 4)


def _best_filters(values: np.ndarray, rows: np.ndarray, order: int) -> tuple[np.ndarray, ...]:
    """Return factors (patches, width) that cancel the waves in `values` and keep unit noise.

    One Cholesky factor gives the least-squares predictors of all orders, for the first half of the
    lag basis `rows`. The second half chooses among them. Also returns their orders, and the flags
    of `predicted`.
    """
    width, orders = values.shape[2], np.arange(order + 1)

    def by_delay(matrices: np.ndarray) -> np.ndarray:
        half_way = fft.fft(matrices, overwrite_x=True)[..., : order + 1]
        return fft.ifft(half_way, axis=-2, norm="forward")[..., : order + 1, :]

    early, late = (each.conj().T @ each / len(each) for each in np.split(rows, 2))
    values = values.astype(complex).swapaxes(0, 1)
    products = values.conj().mT @ values
    rounding = 1e-13 * np.einsum("pkk->p", products).real / width + TINY
    fitted = by_delay(early * products) + rounding[:, None, None] * np.eye(order + 1)
    taps = np.array([ztrtri(each, lower=True)[0] for each in np.linalg.cholesky(fitted)])
    tried, of_noise = by_delay(late * products), by_delay(late * np.eye(width))
    left, gains = (np.vecdot(taps, taps @ each).real for each in (tried, of_noise))
    left /= gains
    # A filter must gain more than chance gives, and a longer one is lower by chance more often.
    best = np.argmin(left * (1 + (orders > 0) * SLIGHT + orders / order), axis=1)
    chosen = np.arange(len(left)), best
    filters = fft.fft(taps[chosen].conj(), width) / np.sqrt(gains[chosen])[:, None]
    return filters, best, left[:, : order // 2].min(axis=1) > LEEWAY * left[chosen]


@lru_cache
def _lag_basis(width: int, first: float, last: float) -> np.ndarray:
    """Return orthonormal rows (count, width) that pick the lags from `first` to `last`, in order.

    Slepian sequences span these lags. The eigenvectors of the lag itself sort that span.
    """
    lines, span = np.arange(width), last - first
    count = max((round(width * span) - LEAKY) // 4, 1) * 4
    diagonal = (lines - (width - 1) / 2) ** 2 * np.cos(np.pi * span)
    slepians = eigh_tridiagonal(diagonal, lines[1:] * (width - lines[1:]) / 2)[1][:, -count:]
    apart = np.subtract.outer(lines, lines)
    times_lag = (-1.0) ** apart / np.where(apart, apart, np.inf) / (2j * np.pi)
    turn = np.linalg.eigh(slepians.T @ times_lag @ slepians)[1]
    rows = (slepians @ turn).T * np.exp(1j * np.pi * (first + last) * lines)
    # A smooth FRF can be 120 dB above its noise, so it is kept out exactly.
    smooth = np.linalg.qr(np.vander(np.linspace(-1, 1, width), LEAKY))[0]
    return rows - rows @ smooth @ smooth.T
