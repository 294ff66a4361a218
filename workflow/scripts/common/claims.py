"""The table of the paper's claims."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from workflow.scripts.common.job import Job
from workflow.scripts.common.tables import write_table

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
    row = asdict(check)
    write_table(job.outputs["setup"], [{"check": row.pop("claim"), **row}])
