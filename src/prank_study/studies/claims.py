"""The table of the paper's claims."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from ..outputs.tables import read_table, write_table
from ..running.job import Job
from ..running.settings import PAPER_STUDIES

SIMILAR = 0.01  # consistencies this close count as alike


@dataclass(frozen=True)
class Claim:
    claim: str
    paper: str
    ours: str
    criterion: str
    holds: bool | np.bool_


def write_claims(path: Path, study: str, claims: Iterable[Claim]) -> None:
    write_table(path, ({"study": study, **asdict(claim)} for claim in claims))


def write_setup(job: Job, check: Claim) -> None:
    """Write a check of our own settings. It is kept apart, since it reproduces nothing."""
    if "setup" in job.outputs:  # the rules of an older study folder do not ask for it
        row = asdict(check)
        write_table(job.outputs["setup"], [{"check": row.pop("claim"), **row}])


def gather_claims(job: Job) -> None:
    """Join the claims of the requested studies with those that earlier runs left."""
    results = job.inputs["claims"][0].parent.parent
    paths = [results / study / "claims.csv" for study in PAPER_STUDIES]
    write_table(job.outputs["table"], (r for p in paths if p.exists() for r in read_table(p)))
