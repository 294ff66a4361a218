"""`Modes` holds what `modes` returns, and prints and saves it."""

from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..data import Dataset
from ..errors import InputError
from ..guards import naming, whole_or_nothing
from ..io import writer_for
from .candidates import Candidates
from .export import MODE_WRITERS, ModeExport
from .poles import damping, hertz
from .shapes import shape_labels
from .synthesis import Model
from .wording import (
    BOUNDED,
    aligned,
    describe_notes,
    describe_unexplained,
    table_cells,
    table_headings,
)

NO_MODES = "No mode was found. Check that the band holds resonance peaks, and that these are FRFs."
OF_EACH_MODE = ("poles", "deviations", "shapes", "residues", "lscf_poles", "stability", "support")


class NoSuchMode(InputError, IndexError):
    """An index picks no mode. As an `IndexError`, it also ends a loop over `Modes`."""


@dataclass(frozen=True, eq=False, repr=False)
class FoundModes:
    """What `prank.Modes` holds, which explains each field and can also draw them."""

    poles: np.ndarray
    deviations: np.ndarray  # rad/s, of each pole's real and of its imaginary part
    reasons: tuple[str, ...]
    shapes: np.ndarray
    residues: np.ndarray
    synthesis: np.ndarray
    lscf_poles: np.ndarray
    stability: np.ndarray
    support: np.ndarray
    candidates: Candidates
    dataset: Dataset
    scaling: str = "largest"
    source: str = "raw"
    mirrored: bool = False  # whether the data, and so the synthesis, has the other sign convention
    unexplained: tuple[tuple[float, float], ...] = ()
    notes: tuple[str, ...] = ()
    model: Model | None = None  # what `synthesis` and `unexplained` come from
    delay: float = 0
    warnings: tuple[str, ...] = ()

    @property
    def frequency(self) -> np.ndarray:
        return hertz(self._own_poles)

    @property
    def damping(self) -> np.ndarray:
        return damping(self._own_poles)

    @property
    def frequency_error(self) -> np.ndarray:
        return self.deviations / (2 * np.pi)

    @property
    def damping_error(self) -> np.ndarray:
        is_bound = [BOUNDED in each for each in self.notes] or False
        return np.where(is_bound, np.nan, self.deviations / np.abs(self._own_poles))

    @property
    def doubtful(self) -> np.ndarray:
        return np.array([bool(each) for each in self.reasons], bool)

    @property
    def numbers(self) -> list[int]:
        """The number by which tables and figures know each mode."""
        return list(range(1, len(self) + 1))

    @property
    def labels(self) -> tuple[str, ...]:
        return shape_labels(self.dataset)

    @property
    def _own_poles(self) -> np.ndarray:
        return self.poles + self.dataset.metadata.get("window_decay", 0)

    def delayed(self, frfs: np.ndarray) -> np.ndarray:
        """Give FRFs (…, lines) the `delay`."""
        return frfs * np.exp(
            (2j if self.mirrored else -2j) * np.pi * self.delay * self.dataset.abscissa
        )

    def table(self) -> list[tuple[str, str, str, str]]:
        """Write each mode's number, its frequency and its percent of damping, and any doubt."""
        values = self.frequency, self.frequency_error, self.damping, self.damping_error
        cells = map(table_cells, *values, self.notes or [""] * len(self))
        rows = zip(self.numbers, cells, self.reasons, strict=True)
        return [(str(number), *cells, doubt) for number, cells, doubt in rows]

    def save(self, path: str | PathLike, *, doubtful: bool = False) -> None:
        """Write the shapes as CSV or UFF, as the name says, and `doubtful` modes only if asked."""
        path = Path(path)
        writer = writer_for(path, MODE_WRITERS)
        chosen = np.flatnonzero(~self.doubtful | doubtful)
        with naming(path), whole_or_nothing(path) as [scratch]:
            writer(scratch, self.exported({int(k) + 1: int(k) for k in chosen}))

    def exported(self, indices: dict[int, int]) -> ModeExport:
        """Gather modes for a writer. `indices` maps each number in the file to a mode's index."""
        modes = list(zip(self._own_poles, self.shapes.T, self.reasons, strict=True))
        rows = {number: modes[k] for number, k in indices.items()}
        return ModeExport(rows, self.dataset, self.scaling, self.source)

    def __getitem__(self, index: int | slice | ArrayLike) -> Self:
        """Return fewer modes, by an index from 0, a list of indices, a slice or a mask.

        Their `synthesis` lacks the other modes, and `unexplained` names the bands where that shows.
        """
        rows = self._rows(index)
        if self.model is None:
            return self.listing(rows)
        model, check = self.model.without_others(rows), self.model.check
        synthesis, bands = self.delayed(check.restored(model.frfs)), check.unexplained(model.frfs)
        return replace(self, model=model, synthesis=synthesis, unexplained=bands).listing(rows)

    def listing(self, rows: np.ndarray) -> Self:
        """List only the modes with these indices. The others stay in the `synthesis`."""
        arrays = {name: getattr(self, name)[..., rows] for name in OF_EACH_MODE}
        reasons = tuple(self.reasons[k] for k in rows)
        notes = tuple(self.notes[k] for k in rows) if self.notes else ()
        model = self.model.listing(rows) if self.model else None
        return replace(self, reasons=reasons, notes=notes, model=model, **arrays)

    def _rows(self, index: int | slice | ArrayLike) -> np.ndarray:
        try:
            return np.unique(np.arange(len(self))[index])  # type: ignore[index]
        except IndexError as error:
            raise NoSuchMode(
                f"{index!r} does not pick from {len(self)} modes. Give indices from 0, a slice, "
                "or a mask with a value for each mode."
            ) from error

    def __len__(self) -> int:
        return len(self.poles)

    def __repr__(self) -> str:
        bands = describe_unexplained(self.unexplained, self.dataset.axis_unit)
        if not len(self):
            return f"{NO_MODES}\n{bands}".rstrip()
        *titles, _ = table_headings(self.dataset)
        *columns, doubts = zip(*self.table(), strict=True)
        head, *lines = map(
            "  ".join, zip(*map(aligned, titles, columns), ["", *doubts], strict=True)
        )
        sure = [line for line, why in zip(lines, self.reasons, strict=True) if not why]
        if doubtful := [line for line in lines if line not in sure]:
            doubtful.insert(0, "Doubtful:")
        notes = describe_notes(self.numbers, self.notes)
        return "\n".join(each.rstrip() for each in (head, *sure, *doubtful, *notes, bands)).rstrip()
