"""A few entries of a large array, and the lines around them."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Places:
    """Some entries of an array (responses, lines), in its order."""

    rows: np.ndarray
    lines: np.ndarray

    def __getitem__(self, chosen: np.ndarray) -> "Places":
        return Places(self.rows[chosen], self.lines[chosen])

    def at(self, array: np.ndarray, shift: int = 0) -> np.ndarray:
        return array[self.rows, np.clip(self.lines + shift, 0, array.shape[1] - 1)]

    def around(self, array: np.ndarray, reach: int) -> np.ndarray:
        return np.stack([self.at(array, shift) for shift in range(-reach, reach + 1)], axis=1)

    def median(self, array: np.ndarray, reach: int, shift: int = 0) -> np.ndarray:
        """Of the real and of the imaginary parts, around the line `shift` further on."""
        nearby = Places(self.rows, self.lines + shift).around(array, reach)
        return np.sort(nearby.real)[:, reach] + 1j * np.sort(nearby.imag)[:, reach]

    def distance(self, others: "Places") -> np.ndarray:
        """In lines, to the nearest of `others` in the same response."""
        own, marks = ((each.rows << 32) + each.lines for each in (self, others))
        marks = np.r_[-(2**32), marks, 2**62]
        after = np.searchsorted(marks, own)
        return np.minimum(marks[after] - own, own - marks[after - 1])
