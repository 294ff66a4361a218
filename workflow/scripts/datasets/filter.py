"""The filter step that every study and dataset passes through."""

import time
from dataclasses import replace

from workflow.scripts.common.filtering import apply, part
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import write_stages


def main(job: Job) -> None:
    noisy = job.read("noisy")
    start = time.perf_counter()
    result = apply(noisy, job.settings, job.threads)
    seconds = time.perf_counter() - start
    filtered = part(noisy, job.settings)
    job.write("data", replace(filtered, data=result.data, uncertainty=result.uncertainty))
    write_stages(job.outputs["stages"], result, seconds)


if __name__ == "__main__":
    run_job(main)
