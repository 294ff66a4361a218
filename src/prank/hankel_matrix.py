"""Hankel matrices H[i, j] = series[i + j], used through FFTs and never formed."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft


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
        padded = fft.next_fast_len(samples, real)
        spectra = fft.rfft(series, padded) if real else fft.fft(series, padded)
        return cls(spectra, rows, samples - rows + 1, padded, real)

    @property
    def symmetric(self) -> bool:
        return self.real and self.rows == self.columns

    def subset(self, series: list[int]) -> "HankelMatrices":
        return replace(self, spectra=self.spectra[series])

    def hermitian_product(self, vectors: np.ndarray) -> np.ndarray:
        """H v where H is real and symmetric, which halves the work; otherwise H Hᴴ v."""
        if not self.symmetric:
            vectors = self._correlate(vectors, self.columns)
        return self._correlate(vectors, self.rows)

    def rebuild(self, left: np.ndarray, gains: np.ndarray, eigenvalues: np.ndarray) -> np.ndarray:
        """For one series, the antidiagonal means of Σ gain · u uᴴ H over the rows u of `left`."""
        total = np.zeros(self.spectra.shape[-1], complex)
        for first in range(0, len(left), 32):
            block = slice(first, first + 32)
            spectra = self._forward(left[block])
            if self.symmetric:
                total += (gains * eigenvalues)[block] @ np.square(spectra, out=spectra)
            else:
                right = self._backward(self.spectra * spectra.conj())[:, : self.columns]
                total += gains[block] @ (spectra * self._forward(right))
        lengths = antidiagonal_lengths(self.rows, self.columns)
        return self._backward(total)[: len(lengths)] / lengths

    def _correlate(self, vectors: np.ndarray, length: int) -> np.ndarray:
        """Σ_j series[i + j] · conj(v[j]) for each i below `length`."""
        spectra = self._forward(vectors)
        np.conjugate(spectra, out=spectra)
        spectra *= self.spectra
        return self._backward(spectra)[:, :length]

    def _forward(self, vectors: np.ndarray) -> np.ndarray:
        return fft.rfft(vectors, self.padded) if self.real else fft.fft(vectors, self.padded)

    def _backward(self, spectra: np.ndarray) -> np.ndarray:
        return fft.irfft(spectra, self.padded) if self.real else fft.ifft(spectra)
