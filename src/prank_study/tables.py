"""CSV tables, and the table of the paper's claims."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .config import PAPER_STUDIES
from .job import Job

SIMILAR = 0.01  # consistencies this close count as alike


@dataclass(frozen=True)
class Claim:
    claim: str
    paper: str
    ours: str
    criterion: str
    holds: bool | np.bool_


def spread(values: ArrayLike, digits: int = 3) -> str:
    """The mean and the standard deviation over seeds."""
    array = np.asarray(values, float)
    return f"{array.mean():.{digits}f} ± {array.std():.{digits}f}"


def write_table(path: Path, rows: Iterable[Mapping[str, Any]], columns: Sequence[str] = ()) -> None:
    rows = list(rows)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, columns or list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def write_claims(path: Path, study: str, claims: Iterable[Claim]) -> None:
    write_table(path, ({"study": study, **asdict(claim)} for claim in claims))


def gather_claims(job: Job) -> None:
    """Join the claims of the requested studies with those that earlier runs left."""
    results = job.inputs["claims"][0].parent.parent
    paths = [results / study / "claims.csv" for study in PAPER_STUDIES]
    write_table(job.outputs["table"], (r for p in paths if p.exists() for r in read_table(p)))
