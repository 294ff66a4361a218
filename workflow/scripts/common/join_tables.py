"""Join the tables of each input into the output of the same name."""

from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.tables import read_table, write_table


def main(job: Job) -> None:
    for name, path in job.outputs.items():
        write_table(path, (row for table in job.inputs[name] for row in read_table(table)))


if __name__ == "__main__":
    run_job(main)
