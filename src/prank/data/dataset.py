"""Responses together with their axis, labels and units, and a band of them."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..core import as_numbers
from ..errors import InputError
from .arrays import with_empty_rest_line

LINE_NUMBERS = "line numbers"  # metadata["abscissa"], where a file stores no axis
ORDERS = "orders"  # the same, where the axis counts multiples of a shaft's speed
AXIS_TITLES = {
    "Hz": "Frequency [Hz]",
    "s": "Time [s]",
    LINE_NUMBERS: "Line number",
    ORDERS: "Order [-]",
}
NUMBERED = "numbered"  # in the metadata: the labels only count the responses in their order
COMPANIONS = ("coherence", "force_spectrum", "uncertainty")
SHOWN_LABELS = 4  # when a dataset is printed
DIRECTIONS = ("", "X", "Y", "Z", "RX", "RY", "RZ")

Pair = tuple[int, int]  # the indices of an output and an input


@dataclass(frozen=True)
class Channel:
    """An output or an input, in the terms of the Universal File Format.

    `direction` is 1 to 3 for X, Y, Z, 4 to 6 for rotations, negative if reversed, 0 if unknown.
    `quantity` is the UFF code: 8 displacement, 11 velocity, 12 acceleration, 13 force, 0 unknown.

    Examples
    --------
    >>> prank.Channel(node=12, direction=-3, unit="m/s^2").label
    '12-Z'
    """

    name: str = ""
    node: int = 0
    direction: int = 0
    unit: str = ""
    quantity: int = 0

    @property
    def is_rotation(self) -> bool:
        return abs(self.direction) > 3

    @property
    def label(self) -> str:
        """Such as "12-Z", "frame 3+X" or a plain name."""
        sign = "-" if self.direction < 0 else "+" if self.direction else ""
        dof = f"{self.node}{sign}{DIRECTIONS[abs(self.direction)]}"
        return f"{self.name} {dof if self.node or self.direction else ''}".strip()


@dataclass(frozen=True, eq=False)
class Halves:
    """The FRFs from each half of the averages in time records, which are their own repeat.

    `data` is (2, outputs, inputs, lines), from so many averages as `counts` has. They belong to
    the FRFs `whole`. If the halves are no independent tests, `obstacle` says why.
    """

    whole: np.ndarray
    data: np.ndarray
    counts: tuple[int, int] = (0, 0)
    obstacle: str = ""

    @classmethod
    def refused(cls, whole: np.ndarray, obstacle: str) -> "Halves":
        return cls(whole, np.broadcast_to(0j, (2, *whole.shape)), obstacle=obstacle)


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """FRFs (complex) or time signals (real) on one even grid.

    Attributes
    ----------
    data
        (outputs, inputs, lines). Pairs that were not measured are zero.
    abscissa
        Hz for FRFs, seconds for time signals.
    outputs, inputs
        One `Channel` each; numbered from 1 by default.
    pairs
        The measured (output, input) indices in the order of the file; all of them by default.
    metadata
        Plain values that JSON can hold, such as the settings that made the data.
    coherence, force_spectrum
        Real arrays that broadcast to `data`, or None; NaN where they are not known. The force
        spectrum is an rms amplitude. One that does not fit `data` is dropped.
    uncertainty
        Likewise: the expected rms error of each value, in a stored result of "adaptive".
    halves, drive
        What `judge` needs of the time records that `read` made the FRFs from: the FRFs of each
        half of the averages, and a shaker's force. They are not stored.

    Raises
    ------
    InputError
        If the shapes do not fit, a value is not finite, or the grid is uneven.

    Examples
    --------
    >>> prank.Dataset(frfs, np.arange(301) / 2).step
    0.5
    """

    data: np.ndarray
    abscissa: np.ndarray
    outputs: tuple[Channel, ...] = ()
    inputs: tuple[Channel, ...] = ()
    pairs: tuple[tuple[int, int], ...] = ()
    metadata: dict[str, Any] = field(default_factory=dict)
    coherence: np.ndarray | None = None
    force_spectrum: np.ndarray | None = None
    uncertainty: np.ndarray | None = None
    halves: Halves | None = field(default=None, repr=False)
    drive: np.ndarray | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        abscissa = as_numbers(self.abscissa, "The abscissa")
        data = as_numbers(self.data if abscissa.flat[0] else with_empty_rest_line(self.data, -1))
        if data.ndim != 3 or abscissa.shape != data.shape[2:] or np.iscomplexobj(abscissa):
            raise InputError(
                "A dataset needs data of shape (outputs, inputs, lines) and a real abscissa "
                f"value per line, not {data.shape} and {abscissa.shape}."
            )
        check_even(abscissa)
        fields: dict[str, Any] = {"data": data, "abscissa": abscissa.astype(float)}
        for side, count in zip(("outputs", "inputs"), data.shape, strict=False):
            channels = getattr(self, side) or [Channel(node=k + 1) for k in range(count)]
            if len(channels) != count:
                raise InputError(f"The data has {count} {side}, but {len(channels)} are named.")
            fields[side] = tuple(Channel(c) if isinstance(c, str) else c for c in channels)
        grid = list(np.ndindex(data.shape[:2]))
        fields["pairs"] = pairs = tuple((int(o), int(i)) for o, i in self.pairs or grid)
        if len(set(pairs) & set(grid)) != len(pairs):
            raise InputError("The pairs must be different (output, input) indices of the data.")
        fields |= {name: _fitting(name, getattr(self, name), data.shape) for name in COMPANIONS}
        for name, value in fields.items():
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        outputs, inputs, lines = self.data.shape
        first, last = self.abscissa[[0, -1]]
        labels = [self.label(*pair) for pair in self.pairs[:SHOWN_LABELS]]
        more = len(self.pairs) - len(labels)
        ending = f" and {more} more" if more else ""
        return (
            f"Dataset of {len(self.pairs)} {'FRFs' if self.is_frf else 'time signals'}: "
            f"{outputs} outputs × {inputs} inputs × {lines} lines\n"
            f"  {first:g} to {last:g} {self.axis_unit}, in steps of {self.step:g}\n"
            f"  {', '.join(labels)}{ending}"
        )

    @property
    def is_frf(self) -> bool:
        return np.iscomplexobj(self.data)

    @property
    def filtered_by(self) -> str | None:
        """The method that made these values, if the metadata names one."""
        settings = self.metadata.get("settings")
        method = settings.get("method") if isinstance(settings, dict) else None
        return self.metadata.get("filtered_by") or method

    @property
    def own_halves(self) -> Halves | None:
        """The `halves`, unless `data` has been replaced since they were made."""
        return self.halves if self.halves and np.array_equal(self.halves.whole, self.data) else None

    @property
    def step(self) -> float:
        return float(np.ptp(self.abscissa) / max(len(self.abscissa) - 1, 1))

    @property
    def axis_unit(self) -> str:
        """Hz or s, unless the file had orders or only line numbers."""
        stated = self.metadata.get("abscissa")
        return stated if stated in (LINE_NUMBERS, ORDERS) else "Hz" if self.is_frf else "s"

    @property
    def axis_title(self) -> str:
        return AXIS_TITLES[self.axis_unit]

    @property
    def hertz(self) -> np.ndarray:
        """The frequency of each line, or of each line in the spectrum of a time signal."""
        return self.abscissa if self.is_frf else np.fft.rfftfreq(len(self.abscissa), self.step)

    @property
    def labels(self) -> tuple[str, ...]:
        """The text "output / input" for each of `pairs`."""
        return tuple(self.label(*pair) for pair in self.pairs)

    @property
    def units(self) -> tuple[str, ...]:
        """The unit of each of `pairs`, empty where it is unknown."""
        return tuple(self.unit(*pair) for pair in self.pairs)

    def label(self, output: int, input: int) -> str:
        return " / ".join(filter(None, (self.outputs[output].label, self.inputs[input].label)))

    def unit(self, output: int, input: int) -> str:
        above, below = self.outputs[output].unit, self.inputs[input].unit
        if not below:
            return above
        return f"({above})/{below}" if "/" in above else f"{above or '?'}/{below}"


def _fitting(name: str, values: Any, shape: tuple[int, ...]) -> np.ndarray | None:
    if values is None:
        return None
    array = np.asarray(values)
    if array.dtype.kind not in "iuf":
        raise InputError(f"The {name} must be a real array, not one of {array.dtype}.")
    sizes = zip(array.shape[::-1], shape[::-1], strict=False)
    fits = array.ndim <= 3 and all(size in (1, wanted) for size, wanted in sizes)
    return array.reshape((1,) * (3 - array.ndim) + array.shape) if fits else None


def check_even(abscissa: np.ndarray, place: Callable[[int], str] = lambda _: "") -> None:
    """Allow for an axis that was printed with few digits, but not for a missing line."""
    if len(abscissa) < 2:
        return
    even, step = np.linspace(abscissa[0], abscissa[-1], len(abscissa), retstep=True)
    if step <= 0 or np.abs(abscissa - even).max() > 0.2 * step:
        steps = np.diff(abscissa)
        worst = int(np.abs(steps - np.median(steps)).argmax())
        raise InputError(
            f"{place(worst + 1)}The grid is uneven or not rising: it goes from "
            f"{abscissa[worst]:g} to {abscissa[worst + 1]:g}, where the usual step is "
            f"{np.median(steps):g}. Export the data with evenly spaced, rising lines."
        )


def band_lines(abscissa: np.ndarray, low: float, high: float) -> slice:
    """Find the lines (or samples) from `low` to `high`, both included."""
    slack = 1e-3 * np.ptp(abscissa) / max(len(abscissa) - 1, 1)
    inside = np.flatnonzero((abscissa >= low - slack) & (abscissa <= high + slack))
    if len(inside) < 2:
        raise InputError(
            f"The band {low:g} to {high:g} holds {len(inside)} lines. Give its lower and upper "
            f"end within {abscissa[0]:g} to {abscissa[-1]:g}."
        )
    return slice(inside[0], inside[-1] + 1)


def in_band(dataset: Dataset, low: float, high: float) -> Dataset:
    lines = band_lines(dataset.abscissa, low, high)
    arrays = {name: getattr(dataset, name) for name in ("data", "abscissa", *COMPANIONS)}
    cut = {k: v[..., lines] for k, v in arrays.items() if v is not None and v.shape[-1] > 1}
    if halves := dataset.own_halves:
        cut["halves"] = replace(halves, whole=cut["data"], data=halves.data[..., lines])
    return replace(dataset, **cut)
