"""Sum up the scores on the hard cases."""

import numpy as np

from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.tables import read_table, write_table

ALLOWED_LOSS = 0.002


def main(job: Job) -> None:
    rows = [row for path in job.inputs["cases"] for row in read_table(path)]
    methods = list(dict.fromkeys(row["method"] for row in rows))

    def column(name: str) -> dict[str, np.ndarray]:
        return {m: np.array([float(r[name]) for r in rows if r["method"] == m]) for m in methods}

    scores, zeros, modes, lost, invented = map(
        column, ("consistency", "zero_error_hz", "modes", "modes_lost", "peaks_invented")
    )
    cases = [{"system": r["system"], "noise": r["noise"]} for r in rows if r["method"] == "noisy"]
    write_table(
        job.outputs["consistency"],
        (case | {m: f"{scores[m][k]:.4f}" for m in methods} for k, case in enumerate(cases)),
    )
    # Clean cases have an error of zero, which would decide a geometric mean on its own.
    noisy = np.array([case["noise"] != "clean" for case in cases])
    write_table(
        job.outputs["summary"],
        (
            {
                "simulated_data": method,
                "error": f"{np.exp(np.log(1 - scores[method][noisy]).mean()):.4f}",
                "cases_below_unfiltered": np.count_nonzero(
                    scores[method] < scores["noisy"] - ALLOWED_LOSS
                ),
                "cases_below_hip": np.count_nonzero(scores[method] < scores["hip"] - ALLOWED_LOSS),
                "worst_on_clean_data": f"{scores[method][~noisy].min(initial=1):.4f}",
                "zero_error_hz": f"{np.nanmean(zeros[method][noisy]):.1f}",
                "modes_lost": f"{lost[method].sum():.0f} of {modes[method].sum():.0f}",
                "peaks_invented": f"{invented[method].sum():.0f}",
            }
            for method in methods
        ),
    )


if __name__ == "__main__":
    run_job(main)
