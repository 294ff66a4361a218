"""Hankel matrices H[i, j] = series[i + j], used through FFTs and never formed.

H v is a correlation of the series with v, and the antidiagonal sums of u vᴴ are a convolution of
the two. Each costs N log N in place of N² (Korobeynikov, 2010, as in the R package Rssa).
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import fft

from ..numerics.parallel import blocks

LANE_BYTES = 16  # the FFT takes as many rows at once as fill a vector register
MOST_PADDING = 1.1  # a power of two is the quickest length, unless it is so much longer
REBUILT_AT_ONCE = 32  # vectors; their spectra stay in the cache


@lru_cache(maxsize=4)
def antidiagonal_lengths(rows: int, columns: int) -> np.ndarray:
    position = np.arange(1, rows + columns)
    return np.minimum(np.minimum(position, position[::-1]), min(rows, columns))


@dataclass(frozen=True)
class HankelMatrices:
    """One `rows` × `columns` matrix per series, with rows ≤ columns."""

    spectra: np.ndarray
    rows: int
    columns: int
    padded: int
    real: bool

    @classmethod
    def of(cls, series: np.ndarray, rows: int) -> "HankelMatrices":
        samples, real = series.shape[-1], not np.iscomplexobj(series)
        power_of_two = 1 << (samples - 1).bit_length()
        padded = (
            power_of_two
            if power_of_two < MOST_PADDING * samples
            else fft.next_fast_len(samples, real)
        )
        spectra = fft.rfft(series, padded) if real else fft.fft(series, padded)
        return cls(spectra, rows, samples - rows + 1, padded, real)

    @property
    def symmetric(self) -> bool:
        return self.real and self.rows == self.columns

    def subset(self, series: np.ndarray) -> "HankelMatrices":
        return replace(self, spectra=self.spectra[series])

    def hermitian_operator(self) -> Callable[[np.ndarray], np.ndarray]:
        """v → H v where H is real and symmetric, which halves the work; otherwise H Hᴴ v."""
        count = len(self.spectra)
        paddings = {length: self._zeros(count) for length in (self.rows, self.columns)}

        def correlate(vectors: np.ndarray) -> np.ndarray:
            """Σ_j series[i + j] · conj(v[j])."""
            length = vectors.shape[1]
            paddings[length][:count, :length] = vectors
            spectra = self._forward(paddings[length])
            np.conjugate(spectra, out=spectra)
            spectra[:count] *= self.spectra
            return self._backward(spectra)[:count, : self.rows + self.columns - length]

        return correlate if self.symmetric else lambda vectors: correlate(correlate(vectors))

    def rebuild(
        self, series: int, left: np.ndarray, gains: np.ndarray, eigenvalues: np.ndarray
    ) -> np.ndarray:
        """For one series, the antidiagonal means of Σ gain · u uᴴ H over the rows u of `left`.

        `left` is (rank, rows). If H is symmetric, uᴴ H = eigenvalue · uᴴ, which saves two FFTs.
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
        lengths = antidiagonal_lengths(self.rows, self.columns)
        return self._backward(total)[: len(lengths)] / lengths

    def _zeros(self, count: int) -> np.ndarray:
        """Room for `count` vectors. Rows short of a full register would go one by one."""
        number = self.spectra.real.dtype
        spare = -count % (LANE_BYTES // number.itemsize) if count > 1 else 0
        return np.zeros((count + spare, self.padded), number if self.real else self.spectra.dtype)

    def _forward(self, vectors: np.ndarray) -> np.ndarray:
        return fft.rfft(vectors, self.padded) if self.real else fft.fft(vectors, self.padded)

    def _backward(self, spectra: np.ndarray) -> np.ndarray:
        return fft.irfft(spectra, self.padded) if self.real else fft.ifft(spectra)
