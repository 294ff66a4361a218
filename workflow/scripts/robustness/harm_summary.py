"""Sum up the scores on the population of tests."""

import numpy as np

from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Settings
from workflow.scripts.common.tables import read_table, write_table
from workflow.scripts.robustness.population import KINDS

HARM, GREAT_HARM = 1.1, 2  # times the raw error, in either score
SCORES = ("by_consistency", "squared")


def summary_of(rows: list[dict[str, str]]) -> Settings:
    """Sum up some `rows` of one filter. The error left is a geometric mean."""
    errors = np.array([[float(row[name]) for name in SCORES] for row in rows])
    worse, advised = errors.max(axis=1), np.array([row["advised"] == "yes" for row in rows])
    left, worst = np.exp(np.log(errors).mean(axis=0)), errors.max(axis=0)
    calibrated = [row["calibrated"] == "yes" for row in rows if row["calibrated"]]
    return {
        "filter": rows[0]["filter"],
        "harmed": f"{np.count_nonzero(worse > HARM)} of {len(rows)}",
        "by_over_twice": np.count_nonzero(worse > GREAT_HARM),
        "worst_by_consistency": f"{worst[0]:.2f}",
        "worst_squared": f"{worst[1]:.2f}",
        "left_by_consistency": f"{left[0]:.2f}",
        "left_squared": f"{left[1]:.2f}",
        "advised": np.count_nonzero(advised),
        "advised_though_harmed": np.count_nonzero(advised & (worse > HARM)),
        "calibrated": sum(calibrated) if calibrated else "",
    }


def main(job: Job) -> None:
    tables = [read_table(path) for path in job.inputs["methods"]]
    write_table(job.outputs["draws"], (row for table in tables for row in table))
    write_table(job.outputs["summary"], map(summary_of, tables))
    kinds = (
        (kind, [r for r in t if r["simulated_test"] == kind]) for t in tables for kind in KINDS
    )
    write_table(
        job.outputs["kinds"],
        ({"simulated_test": kind, **summary_of(rows)} for kind, rows in kinds if rows),
    )


if __name__ == "__main__":
    run_job(main)
