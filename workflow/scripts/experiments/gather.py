"""A row for each run of the config as it is now, and their summary."""

import json

from tabulate import tabulate

from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.tables import write_table
from workflow.scripts.experiments.table import Scores


def main(job: Job) -> None:
    jobs = [json.loads(path.read_text("utf-8")) for path in job.inputs["jobs"]]
    found = {code: row for each in jobs for code, row in each["rows"].items()}
    rows = (cells | found[code] | {"run": code} for code, cells in job.settings["cells"].items())
    write_table(job.outputs["table"], rows)
    steps = {json.dumps(step): step for each in jobs for step in each["provenance"]}
    job.outputs["provenance"].write_text(json.dumps(list(steps.values()), indent=1), "utf-8")

    scores = Scores.read(job.outputs["table"])
    summary = [{"data": k} | row for k, v in scores.by_data().items() for row in scores.ranking(v)]
    write_table(job.outputs["summary"], summary)
    latex = tabulate(summary, "keys", "latex", disable_numparse=True)
    job.outputs["latex"].write_text(f"{latex}\n", "utf-8")


if __name__ == "__main__":
    run_job(main)
