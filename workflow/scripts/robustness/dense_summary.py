"""Sum up the scores on dense responses."""

import numpy as np

from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Settings
from workflow.scripts.common.tables import read_table, write_table

HARM = 1.02  # times the raw error, from which a result is worse than the raw data


def summary_of(rows: list[dict[str, str]]) -> Settings:
    """Sum up the `rows` of one filter."""
    left = np.array([float(row["error_left"]) for row in rows])
    advised, above = (
        np.array([row[name] == "yes" for row in rows])
        for name in ("advised", "ranked_above_the_truth")
    )
    return {
        "filter": rows[0]["filter"],
        "error_left": f"{np.exp(np.log(left).mean()):.2f}",
        "worst_case": f"{left.max():.2f}",
        "worse_than_raw": f"{np.count_nonzero(left > HARM)} of {len(rows)}",
        "advised": advised.sum(),
        "advised_though_worse": np.count_nonzero(advised & (left > 1)),
        "ranked_above_the_truth": above.sum(),
    }


def main(job: Job) -> None:
    tables = [read_table(path) for path in job.inputs["methods"]]
    write_table(job.outputs["cases"], (row for case in zip(*tables, strict=True) for row in case))
    write_table(job.outputs["summary"], map(summary_of, tables))


if __name__ == "__main__":
    run_job(main)
