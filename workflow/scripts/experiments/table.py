"""An experiment's scores, grouped for its figures and its ranking."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np

from workflow.scripts.common.tables import read_table
from workflow.scripts.config.sweeps import OF_THE_DATA

Row = dict[str, str]
Key = TypeVar("Key", bound=Hashable)
LEAST_ERROR = 1e-12  # an exact result has no place in a geometric mean or on a logarithmic axis


@dataclass(frozen=True)
class Scores:
    """The `rows` of a scores.csv, and the keys that were `varied`."""

    rows: list[Row]
    varied: list[str]

    @classmethod
    def read(cls, path: Path) -> "Scores":
        rows = read_table(path)
        columns = list(rows[0])
        return cls(rows, columns[columns.index("seed") + 1 : columns.index("consistency")])

    def by_data(self) -> dict[str, list[Row]]:
        """Group the rows under a title that says whether the data is simulated."""
        return grouped(self.rows, lambda row: f"{row['data']} ({row['origin']})")

    def setting(self, row: Row, but: str = "") -> str:
        """Name the varied settings of a row's method, `but` for one key."""
        keys = (key for key in self.varied if row[key] and key not in (*OF_THE_DATA, but))
        return ", ".join(f"{key.rpartition('.')[2]} {row[key].replace(': ', ' ')}" for key in keys)

    def contenders(self, rows: list[Row], but: str = "") -> dict[tuple[str, str], list[Row]]:
        """Group the rows by their method and its setting."""
        return grouped(rows, lambda row: (row["method"], self.setting(row, but)))

    def case(self, row: Row) -> tuple[str, ...]:
        """Identify the noisy data of a row, which all contenders share."""
        return row["seed"], *(row[key] for key in self.varied if key in OF_THE_DATA)

    def ranking(self, rows: list[Row]) -> Iterator[Row]:
        """Rank the contenders on one dataset's `rows`, with no filter among them."""
        cases = grouped(rows, self.case)
        best = {case: min(*map(error, own), raw_error(own[0])) for case, own in cases.items()}
        unfiltered = [own[0] | {"consistency": own[0]["raw_consistency"]} for own in cases.values()]
        contenders = self.contenders(rows) | {("no filter", ""): unfiltered}
        for (method, setting), own in sorted(contenders.items(), key=lambda c: mean(c[1], ratio)):
            ratios, is_raw = list(map(ratio, own)), own is unfiltered
            wins = sum(error(row) <= best[self.case(row)] for row in own)
            worst = 1 if is_raw else np.fmax.reduce([float(row["worst_response"]) for row in own])
            yield {
                "method": method,
                "setting": setting,
                "error over no filter": f"{mean(own, ratio):.3g}",
                "its range": f"{min(ratios):.3g} to {max(ratios):.3g}",
                "best in": f"{wins} of {len(cases)} cases",
                "worst response": f"{worst:.3g}",
                "seconds": "" if is_raw else f"{mean(own, seconds):.2g}",
            }


def grouped(rows: Iterable[Row], key: Callable[[Row], Key]) -> dict[Key, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return dict(groups)


def error(row: Row) -> float:
    return max(1 - float(row["consistency"]), LEAST_ERROR)


def raw_error(row: Row) -> float:
    return max(1 - float(row["raw_consistency"]), LEAST_ERROR)


def ratio(row: Row) -> float:
    return error(row) / raw_error(row)


def seconds(row: Row) -> float:
    return float(row["seconds"])


def mean(rows: list[Row], score: Callable[[Row], float]) -> float:
    """Return the geometric mean, in which a case with light noise counts as much as any other."""
    return float(np.exp(np.mean(np.log([score(row) for row in rows]))))


def over_seeds(rows: list[Row], score: Callable[[Row], float]) -> tuple[float, float, float]:
    """Return the mean of a score, and the lowest and the highest of its means for one seed."""
    means = [mean(own, score) for own in grouped(rows, lambda row: row["seed"]).values()]
    return mean(rows, score), min(means), max(means)
