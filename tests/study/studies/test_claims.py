"""Which of the paper's claims hold, at full size. After `make`, nothing is left to run."""

import subprocess
import sys

import pytest
from helpers import ROOT

from workflow.scripts.common.tables import read_table

FAILING = {  # docs/paper.md says why
    "PH, HP and HiP are similarly accurate",
    "HiP beats PRF alone and Hankel alone",
    "Poles from filtered and shapes from filtered data give all modes",
    "Filtered data gives slightly better shapes than the accelerometer route",
    "The filtered FRF is closer to the accelerometer than any modal synthesis",
}


@pytest.mark.slow
def test_all_claims_hold_but_the_known_ones():
    subprocess.run([sys.executable, "-m", "snakemake", "results/claims.csv"], cwd=ROOT, check=True)
    rows = read_table(ROOT / "results/claims.csv")
    assert len(rows) == 40
    assert {row["claim"] for row in rows if row["holds"] != "True"} == FAILING
