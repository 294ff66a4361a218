"""Write a result in another format."""

import prank
from workflow.scripts.common.job import Job, run_job


def main(job: Job) -> None:
    prank.write(job.outputs["file"], job.read("data"))


if __name__ == "__main__":
    run_job(main)
