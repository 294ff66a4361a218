"""Pick a few entries of a large array, and the lines around them."""

from dataclasses import dataclass

import numpy as np

ROW_GAP = 2**32  # more lines than any response has, so no distance reaches into the next one


@dataclass(frozen=True)
class Places:
    """The `rows` and `lines` of some entries of an array (responses, lines), in its order.

    A line beyond an end of the band reads as that end.
    """

    rows: np.ndarray
    lines: np.ndarray

    def __getitem__(self, chosen: np.ndarray) -> "Places":
        return Places(self.rows[chosen], self.lines[chosen])

    def at(self, array: np.ndarray, shift: int = 0) -> np.ndarray:
        """Return the values (places,) of `array` at these places, or `shift` lines further on."""
        return array[self.rows, np.clip(self.lines + shift, 0, array.shape[1] - 1)]

    def around(self, array: np.ndarray, reach: int) -> np.ndarray:
        """Return the values (places, 2 · reach + 1) within `reach` lines of each place."""
        lines = np.clip(self.lines[:, None] + np.arange(-reach, reach + 1), 0, array.shape[1] - 1)
        return array[self.rows[:, None], lines]

    def median(self, array: np.ndarray, reach: int) -> np.ndarray:
        """Return the median (places,) of the values `around` each place.

        It is taken of the real and of the imaginary parts separately.
        """
        nearby = self.around(array, reach)
        return np.sort(nearby.real)[:, reach] + 1j * np.sort(nearby.imag)[:, reach]

    def distance(self, others: "Places") -> np.ndarray:
        """Return the lines (places,) to the nearest of `others` in its response; huge if none."""
        own, marks = (each.rows * ROW_GAP + each.lines for each in (self, others))
        marks = np.r_[-ROW_GAP, marks, np.iinfo(np.int64).max]
        after = np.searchsorted(marks, own)
        return np.minimum(marks[after] - own, own - marks[after - 1])
