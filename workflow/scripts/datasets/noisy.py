"""A dataset as the filters get it: read from its files or its model, with any noise added."""

from prank.data import free_decay
from workflow.scripts.common.filtering import part, with_noise
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.datasets.sources import read_files


def main(job: Job) -> None:
    settings = job.settings
    dataset = job.read("source") if "source" in job.inputs else read_files(job)
    dataset = part(dataset, settings)
    if "noise" in settings:
        dataset = with_noise(dataset, settings, settings.get("seed", 0))
    job.write("noisy", free_decay(dataset) if settings.get("has_modes") else dataset)


if __name__ == "__main__":
    run_job(main)
