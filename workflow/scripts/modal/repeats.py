"""How well repeats of one test agree on their modes."""

import numpy as np

from prank.modal import match
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.tables import read_table, write_table
from workflow.scripts.modal.routes import ROUTES


def agreement(tests: list[np.ndarray]) -> dict[str, str]:
    """Each test has a row per mode: its frequency and its damping. A spread is the whole range."""
    matches = [match(tests[0][:, 0], each[:, 0]) for each in tests]
    common = [indices for indices in zip(*matches, strict=True) if None not in indices]
    values = np.array([[test[k] for test, k in zip(tests, each, strict=True)] for each in common])
    spreads = (
        100 * np.ptp(values, axis=1) / values.mean(axis=1) if common else np.full((1, 2), np.nan)
    )
    counts = list(map(len, tests))
    return {
        "modes_in_each_test": ", ".join(map(str, counts)),
        "in_all_tests": str(len(common)),
        "share_that_recur": f"{len(common) * len(tests) / max(sum(counts), 1):.0%}",
        **{
            f"{name}_spread": f"median {np.median(each):.2g}%, at most {each.max():.2g}%"
            for name, each in zip(("frequency", "damping"), spreads.T, strict=True)
        },
    }


def main(job: Job) -> None:
    tests = [
        [
            (r["frequency_hz"], r["damping"])
            for r in read_table(path)
            if r["route"] == ROUTES[-1] and r["damping"] != "nan" and not r["doubt"]
        ]
        for path in job.inputs["tables"]
    ]
    write_table(
        job.outputs["table"], [agreement([np.array(t, float).reshape(-1, 2) for t in tests])]
    )


if __name__ == "__main__":
    run_job(main)
