"""Take over the displacements of an earlier tracking."""

from prank.video import read_displacements
from workflow.scripts.common.job import Job, run_job


def main(job: Job) -> None:
    header = next(iter(job.inputs["header"]), None)
    job.write("displacements", read_displacements(job.inputs["file"][0], header, job.settings))


if __name__ == "__main__":
    run_job(main)
