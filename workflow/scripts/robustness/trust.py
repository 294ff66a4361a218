"""Sum up how well the uncertainty and the verdict did over all cases."""

from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.tables import read_table, write_table
from workflow.scripts.robustness.verdicts import advice_table, gain_table

WITHIN_ONE, WITHIN_THREE = (45, 85), 97  # percent; a known Gaussian error gives 63 and 99.99


def is_calibrated(row: dict[str, str]) -> bool:
    low, high = WITHIN_ONE
    return low <= float(row["within_one"]) <= high and float(row["within_three"]) >= WITHIN_THREE


def main(job: Job) -> None:
    rows = [row for path in job.inputs["cases"] for row in read_table(path)]
    write_table(job.outputs["trust"], rows)
    noisy = [row for row in rows if row["noise"] != "clean"]
    groups = {row["noise"]: [r for r in noisy if r["noise"] == row["noise"]] for row in noisy}

    def span(cases: list[dict[str, str]], name: str) -> str:
        values = [float(row[name]) for row in cases]
        return f"{min(values):.0f} to {max(values):.0f}"

    write_table(
        job.outputs["calibration"],
        [
            {
                "simulated_noise": noise.replace("_", " "),
                "percent_within_one": span(cases, "within_one"),
                "percent_within_three": span(cases, "within_three"),
                "calibrated": f"{sum(map(is_calibrated, cases))} of {len(cases)}",
            }
            for noise, cases in (groups | {"all": noisy}).items()
            if cases
        ],
    )
    judged = noisy + [row for row in read_table(job.inputs["records"]) if row["noise"] != "clean"]
    write_table(job.outputs["verdicts"], advice_table(judged))
    write_table(job.outputs["gains"], gain_table(judged))


if __name__ == "__main__":
    run_job(main)
