"""Hankel matrices H[i, j] = series[i + j], used through FFTs and never formed.

H v is a correlation of the series with v, and the antidiagonal sums of u vᴴ are a convolution of
the two. Each costs N log N in place of N² (Korobeynikov, 2010, as in the R package Rssa).
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import fft

from ..numerics.lanczos import Operator
from ..numerics.parallel import blocks

LANE_BYTES = 16  # the FFT takes as many rows at once as fill a vector register
MOST_PADDING = 1.1  # a power of two is the quickest length, unless it is so much longer
REBUILT_AT_ONCE = 32  # vectors; their spectra stay in the cache


@lru_cache(maxsize=4)
def antidiagonal_lengths(rows: int, columns: int) -> np.ndarray:
    """Count the entries on each antidiagonal, as (rows + columns − 1,)."""
    position = np.arange(1, rows + columns)
    return np.minimum(np.minimum(position, position[::-1]), min(rows, columns))


def _conjugate_fft(vectors: np.ndarray, norm: str) -> np.ndarray:
    """Transform complex `vectors` (series, padded) as `fft.ihfft` does real ones."""
    return fft.ifft(vectors.conj(), norm=norm)


@dataclass(frozen=True)
class HankelMatrices:
    """The matrix (rows, columns) of each series (eq. 6), held as its FFT. Rows ≤ columns."""

    spectra: np.ndarray
    rows: int
    columns: int
    padded: int
    real: bool

    @classmethod
    def of(cls, series: np.ndarray, rows: int) -> "HankelMatrices":
        """Transform `series` (series, samples), padded to a length that is quick for an FFT."""
        samples, real = series.shape[-1], not np.iscomplexobj(series)
        power_of_two = 1 << (samples - 1).bit_length()
        padded = (
            power_of_two
            if power_of_two < MOST_PADDING * samples
            else 2 * fft.next_fast_len((samples + 1) // 2, real)  # even, as irfft assumes
        )
        spectra = fft.rfft(series, padded) if real else fft.fft(series, padded)
        return cls(spectra, rows, samples - rows + 1, padded, real)

    @property
    def symmetric(self) -> bool:
        return self.real and self.rows == self.columns

    def subset(self, series: np.ndarray) -> "HankelMatrices":
        """Keep the matrices with the indices `series` (count,)."""
        return replace(self, spectra=self.spectra[series])

    def hermitian_operator(self) -> Operator:
        """Return v → H Hᴴ v on (series, rows), or v → H v, at half the work, if H is symmetric."""
        first = self._correlation(self.rows, self.columns)
        if self.symmetric:
            return first
        second = self._correlation(self.columns, self.rows)
        return lambda vectors: second(first(vectors))

    def _correlation(self, length: int, lags: int) -> Operator:
        """Return v → Σ_j series[i + j] · conj(v[j]), from (series, length) to (series, lags)."""
        count = len(self.spectra)
        padding = self._zeros(count)
        room = padding[:count, :length]
        # With the scale in here, neither transform needs a pass for it or for the conjugate.
        scaled = self.spectra / self.padded
        forward, backward = (fft.ihfft, fft.irfft) if self.real else (_conjugate_fft, fft.ifft)

        def correlate(vectors: np.ndarray) -> np.ndarray:
            room[:] = vectors
            spectra = forward(padding, norm="forward")
            spectra[:count] *= scaled
            return backward(spectra, norm="forward")[:count, :lags]

        return correlate

    def summed(
        self, series: int, left: np.ndarray, gains: np.ndarray, eigenvalues: np.ndarray
    ) -> np.ndarray:
        """Return the FFT of the antidiagonal sums of Σ gain · u uᴴ H, which is eq. 7.

        `left` (rank, rows) has the vectors u, and `gains` and `eigenvalues` are (rank,). If H is
        symmetric, uᴴ H = eigenvalue · uᴴ, which saves two FFTs.
        """
        total = np.zeros(self.spectra.shape[-1], complex)
        for block in blocks(len(left), REBUILT_AT_ONCE):
            count = block.stop - block.start
            padding = self._zeros(count)
            padding[:count, : self.rows] = left[block]
            spectra = self._forward(padding)[:count]
            if self.symmetric:
                weights = (gains * eigenvalues)[block].astype(spectra.dtype)
                total += weights @ np.square(spectra, out=spectra)
            else:
                right = self._backward(self.spectra[series] * spectra.conj())[:, : self.columns]
                total += gains[block] @ (spectra * self._forward(right))
        return total

    def averaged(self, sums: np.ndarray) -> np.ndarray:
        """Turn what `summed` gave for each series into its antidiagonal means (…, samples)."""
        lengths = antidiagonal_lengths(self.rows, self.columns)
        return self._backward(sums)[..., : len(lengths)] / lengths

    def _zeros(self, count: int) -> np.ndarray:
        """Make room (count or more, padded). Rows short of a full register would go one by one."""
        number = self.spectra.real.dtype
        spare = -count % (LANE_BYTES // number.itemsize) if count > 1 else 0
        return np.zeros((count + spare, self.padded), number if self.real else self.spectra.dtype)

    def _forward(self, vectors: np.ndarray) -> np.ndarray:
        """Transform `vectors` (count, padded or fewer) into their spectra."""
        return (fft.rfft if self.real else fft.fft)(vectors, self.padded)

    def _backward(self, spectra: np.ndarray) -> np.ndarray:
        """Transform `spectra` back into vectors (count, padded)."""
        return fft.irfft(spectra) if self.real else fft.ifft(spectra)
