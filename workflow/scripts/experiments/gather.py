"""A row for each run of the config as it is now, whatever earlier sweeps have left."""

import json

from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.tables import write_table


def main(job: Job) -> None:
    runs = zip(job.settings["cells"], job.inputs["runs"], strict=True)
    rows = (
        cells | json.loads(path.read_text("utf-8")) | {"run": path.stem} for cells, path in runs
    )
    write_table(job.outputs["table"], rows)


if __name__ == "__main__":
    run_job(main)
