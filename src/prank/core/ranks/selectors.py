"""The rank rules, which choose how many singular components to keep (sections 2.3 and 2.4)."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from numbers import Real

import numpy as np

from ..errors import InputError, is_whole
from . import e15
from .spectrum import Selection, Spectrum, keep_leading


class Selector(ABC):
    """A rank rule. Only `select` must be written."""

    # Whether it cuts at a noise floor that it fits. The fast solvers may then round far below it.
    fits_noise = False

    @abstractmethod
    def select(self, spectrum: Spectrum) -> Selection:
        """Choose the leading values to keep, usually by returning `keep_leading`.

        This is called again as a fast solver goes on, so the last `estimated` of the spectrum's
        values (short side,) are only estimates. They may also all be zero.
        """

    def select_each(self, spectra: list[Spectrum]) -> list[Selection]:
        """Make a selection for each of the `spectra`, whose matrices have one shape."""
        return [self.select(spectrum) for spectrum in spectra]

    def check(self, shape: tuple[int, ...], stage: str) -> None:  # noqa: B027
        """Refuse matrices of a `shape` (rows, columns) that this rule cannot serve."""


@dataclass(frozen=True)
class Rank(Selector):
    """Keep a fixed number of components, as read from a scree plot.

    Raises
    ------
    InputError
        Unless the rank is a whole number of at least 1.

    Examples
    --------
    >>> prank.denoise(frfs, "prf", prf=prank.Rank(2)).prf.rank
    2
    """

    rank: int

    def __post_init__(self) -> None:
        if not is_whole(self.rank) or self.rank < 1:
            raise InputError(f"A rank must be a whole number of at least 1, not {self.rank!r}.")

    def select(self, spectrum: Spectrum) -> Selection:
        return keep_leading(spectrum, self.rank)

    def check(self, shape: tuple[int, ...], stage: str) -> None:
        if self.rank > min(shape):
            raise InputError(
                f"Rank {self.rank} is impossible in the {stage} stage, whose matrix is "
                f"{shape[0]} × {shape[1]}. Choose a rank of at most {min(shape)}."
            )


@dataclass(frozen=True)
class Threshold(Selector):
    """Keep the singular values above a known error norm, given in the data's units.

    With `cumulative`, drop as many of the smallest values as sum to at most `error_norm`.

    Examples
    --------
    >>> prank.denoise(frfs, "prf", prf=prank.Threshold(1e9)).prf.rank
    0
    """

    error_norm: float
    cumulative: bool = False

    def __post_init__(self) -> None:
        _check_range("The error norm", self.error_norm, np.inf, "a finite number, 0 or more")

    def select(self, spectrum: Spectrum) -> Selection:
        return _keep_above(spectrum, self.error_norm, self.cumulative)


@dataclass(frozen=True)
class Relative(Selector):
    """Keep the singular values above a share of the sum of all of them.

    With `cumulative`, drop as many of the smallest values as together make at most `share`.

    Examples
    --------
    >>> prank.denoise(frfs, "prf", prf=prank.Relative(0.01)).prf.rank
    3
    """

    share: float
    cumulative: bool = False

    def __post_init__(self) -> None:
        _check_range("A relative threshold", self.share, 1, "from 0 to below 1 (2 % is 0.02)")

    def select(self, spectrum: Spectrum) -> Selection:
        return _keep_above(spectrum, self.share * spectrum.values.sum(), self.cumulative)


@dataclass(frozen=True)
class E15(Selector):
    """Fit the noise floor, keep the modes that stand clear of it, and clean their values.

    `tolerance` is the paper's μ. It recommends 0.05 to 0.1; a lower value keeps more.

    Raises
    ------
    InputError
        Unless the tolerance lies between 0 and 1.

    Examples
    --------
    >>> prank.denoise(frfs, "prf", prf=prank.E15(0.1)).prf.rank
    3
    """

    tolerance: float = 0.1
    fits_noise = True

    def __post_init__(self) -> None:
        _check_range("The e15 tolerance", self.tolerance, 1, "from 0 to below 1 (10 % is 0.1)")

    def select(self, spectrum: Spectrum) -> Selection:
        return e15.select([spectrum], self.tolerance)[0]

    def select_each(self, spectra: list[Spectrum]) -> list[Selection]:
        return e15.select(spectra, self.tolerance)


def _check_range(name: str, value: float, limit: float, allowed: str) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < limit:
        raise InputError(f"{name} must be {allowed}, not {value!r}.")


def _keep_above(spectrum: Spectrum, limit: float, cumulative: bool) -> Selection:
    """Keep the values (short side,) above the `limit`, or whose sum from the end is above it."""
    curve = spectrum.values[::-1].cumsum() if cumulative else spectrum.values
    rank = int(np.count_nonzero(curve > limit))
    emptied = rank == 0 and spectrum.nonzero > 0
    return keep_leading(spectrum, rank, "the threshold removed everything" if emptied else None)
