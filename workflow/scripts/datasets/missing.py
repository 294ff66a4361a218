"""Fail for a file that does not exist, which stops only the jobs that need it."""

from prank import InputError
from workflow.scripts.common.job import Job, run_job


def main(job: Job) -> None:
    raise InputError(f"{job.settings['name']}: No such file. Mend its path in the config.")


if __name__ == "__main__":
    run_job(main)
