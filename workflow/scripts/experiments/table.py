"""An experiment's scores, grouped for its figures and its ranking."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np

from workflow.scripts.common.tables import read_table
from workflow.scripts.config.sweeps import is_of_the_data

Row = dict[str, str]
Contenders = dict[tuple[str, str], list[Row]]  # by the method and its setting
Key = TypeVar("Key", bound=Hashable)
LEAST_ERROR = 1e-12  # an exact result has no place in a geometric mean or on a logarithmic axis
MARGIN = 0.05  # by which a winner is better than the next
NO_FILTER = ("no filter", "")
LABELS = {
    "": "Error, 1 − consistency [–]",
    "seconds": "Time [s]",
    "antiresonances": "Error of the anti-resonances [Hz]",
    "inverse": "Relative error of the forces [–]",
}


@dataclass(frozen=True)
class Measure:
    """A column, or the error if it has no `name`. A positive one has geometric means.

    In those, a case with light noise counts as much as any other.
    """

    name: str
    is_positive: bool

    @property
    def label(self) -> str:
        return LABELS.get(self.name, self.name.replace("_", " ").capitalize())

    def of(self, row: Row) -> float:
        return float(row[self.name]) if self.name else error(row)

    def mean(self, rows: list[Row]) -> float:
        values = np.array([self.of(row) for row in rows])
        return float(np.exp(np.log(values).mean()) if self.is_positive else values.mean())

    def over_seeds(self, rows: list[Row]) -> tuple[float, float, float]:
        """Return the mean, and the lowest and the highest of the means for one seed."""
        means = [self.mean(own) for own in grouped(rows, lambda row: row["seed"]).values()]
        return self.mean(rows), min(means), max(means)


@dataclass(frozen=True)
class Scores:
    """The `rows` of a scores.csv, the keys that were `varied`, and any `further` scores."""

    rows: list[Row]
    varied: list[str]
    further: list[str]

    @classmethod
    def read(cls, path: Path) -> "Scores":
        columns = list((rows := read_table(path))[0])
        varied = columns[columns.index("seed") + 1 : columns.index("consistency")]
        return cls(rows, varied, columns[columns.index("origin") + 1 : -1 : 2])

    def measure(self, name: str) -> Measure:
        values = (float(row.get(key, 1)) for row in self.rows for key in (name, f"raw_{name}"))
        return Measure(name, all(each > 0 for each in values))

    def by_data(self) -> dict[str, list[Row]]:
        """Group the rows under a title that says whether the data is simulated."""
        return grouped(self.rows, lambda row: f"{row['data']} ({row['origin']})")

    def setting(self, row: Row, but: str = "") -> str:
        """Name the varied settings of a row's method, `but` for one key."""
        keys = (key for key in self.varied if row[key] and key != but and not is_of_the_data(key))
        return ", ".join(f"{key.rpartition('.')[2]} {row[key].replace(': ', ' ')}" for key in keys)

    def contenders(self, rows: list[Row], but: str = "") -> Contenders:
        return grouped(rows, lambda row: (row["method"], self.setting(row, but)))

    def case(self, row: Row) -> tuple[str, ...]:
        """Identify the noisy data of a row, which all contenders share."""
        return row["seed"], *(row[key] for key in self.varied if is_of_the_data(key))

    def ranked(self, rows: list[Row], measure: Measure) -> Contenders:
        """Order the contenders on one dataset, with no filter among them. Each has every case."""
        raw = [unfiltered(own[0]) for own in grouped(rows, self.case).values()]
        contenders = self.contenders(rows) | {NO_FILTER: raw}
        order = sorted(contenders, key=lambda name: measure.mean(contenders[name]))
        return {name: sorted(contenders[name], key=self.case) for name in order}

    def ranking(self, rows: list[Row]) -> Iterator[Row]:
        """Yield the summary of each contender on one dataset's `rows`."""
        ranked = self.ranked(rows, self.measure(""))
        errors = np.array([list(map(error, own)) for own in ranked.values()])
        ratios = errors / list(map(error, ranked[NO_FILTER]))
        for (name, own), ratio, is_best in zip(
            ranked.items(), ratios, errors <= errors.min(axis=0), strict=True
        ):
            worst = np.fmax.reduce([float(row["worst_response"]) for row in own])
            yield {
                "method": name[0],
                **({"setting": name[1]} if any(map(self.setting, self.rows)) else {}),
                "error over no filter": f"{np.exp(np.log(ratio).mean()):.3g}",
                "its range": f"{ratio.min():.3g} to {ratio.max():.3g}",
                "best in": f"{is_best.sum()} of {len(own)} cases",
                "worst response": f"{worst:.3g}",
                **{each: f"{self.measure(each).mean(own):.3g}" for each in self.further},
                "seconds": "" if name == NO_FILTER else f"{self.measure('seconds').mean(own):.2g}",
            }

    def outcome(self, rows: list[Row], measure: Measure) -> str:
        """Name a winner only if its margin is over 5 %, and beyond its spread over the cases."""
        ranked = self.ranked(rows, measure)
        names = [f"{method} with {setting}" if setting else method for method, setting in ranked]
        first, second = np.array([[measure.of(row) for row in own] for own in ranked.values()])[:2]
        if not np.isfinite([first, second]).all():
            return "some runs have no value."
        unit = 1 if measure.name else measure.mean(ranked[NO_FILTER])  # as in the table
        means = [f"{measure.mean(own) / unit:.3g}" for own in ranked.values()]
        sizes = np.maximum(np.abs(first), np.abs(second)).clip(LEAST_ERROR)
        margins = (second - first) / sizes
        facts = f"{names[0]} has {means[0]}, and {names[1]} {means[1]}."
        if margins.mean() <= max(MARGIN, margins.std(ddof=min(len(margins) - 1, 1))):
            return f"there is no clear winner: {facts}"
        if next(iter(ranked)) == NO_FILTER:
            return "no method is better than the unfiltered data."
        return f"{names[0]} wins: {facts}"


def grouped(rows: Iterable[Row], key: Callable[[Row], Key]) -> dict[Key, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return dict(groups)


def error(row: Row) -> float:
    return max(1 - float(row["consistency"]), LEAST_ERROR)


def unfiltered(row: Row) -> Row:
    """Return the row that doing nothing would get."""
    raw = {key.removeprefix("raw_"): cell for key, cell in row.items() if key.startswith("raw_")}
    return row | raw | {"worst_response": "1"}
