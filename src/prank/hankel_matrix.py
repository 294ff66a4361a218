"""Hankel matrices H[i, j] = series[i + j], used through FFTs and never formed."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import fft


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
        padded = power_of_two if power_of_two < 1.1 * samples else fft.next_fast_len(samples, real)
        spectra = fft.rfft(series, padded) if real else fft.fft(series, padded)
        return cls(spectra, rows, samples - rows + 1, padded, real)

    @property
    def symmetric(self) -> bool:
        return self.real and self.rows == self.columns

    def subset(self, series: list[int]) -> "HankelMatrices":
        return replace(self, spectra=self.spectra[series])

    def hermitian_operator(self) -> Callable[[np.ndarray], np.ndarray]:
        """v → H v where H is real and symmetric, which halves the work; otherwise H Hᴴ v."""
        shape, dtype = (len(self.spectra), self.padded), float if self.real else complex
        reversals = {length: np.zeros(shape, dtype) for length in (self.rows, self.columns)}

        def correlate(vectors: np.ndarray) -> np.ndarray:
            """Σ_j series[i + j] · conj(v[j]), as a convolution with the reversed vector."""
            length = vectors.shape[1]
            np.conjugate(vectors[:, ::-1], out=reversals[length][:, :length])
            spectra = self._forward(reversals[length])
            spectra *= self.spectra
            return self._backward(spectra)[:, length - 1 : self.rows + self.columns - 1]

        return correlate if self.symmetric else lambda vectors: correlate(correlate(vectors))

    def rebuild(
        self, series: int, left: np.ndarray, gains: np.ndarray, eigenvalues: np.ndarray
    ) -> np.ndarray:
        """For one series, the antidiagonal means of Σ gain · u uᴴ H over the rows u of `left`."""
        total = np.zeros(self.spectra.shape[-1], complex)
        for first in range(0, len(left), 32):
            block = slice(first, first + 32)
            spectra = self._forward(left[block])
            if self.symmetric:
                total += (gains * eigenvalues)[block] @ np.square(spectra, out=spectra)
            else:
                right = self._backward(self.spectra[series] * spectra.conj())[:, : self.columns]
                total += gains[block] @ (spectra * self._forward(right))
        lengths = antidiagonal_lengths(self.rows, self.columns)
        return self._backward(total)[: len(lengths)] / lengths

    def _forward(self, vectors: np.ndarray) -> np.ndarray:
        return fft.rfft(vectors, self.padded) if self.real else fft.fft(vectors, self.padded)

    def _backward(self, spectra: np.ndarray) -> np.ndarray:
        return fft.irfft(spectra, self.padded) if self.real else fft.ifft(spectra)
