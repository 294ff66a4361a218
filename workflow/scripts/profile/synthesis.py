"""The bar's FRFs, with and without the paper's noise."""

from prank.models import disturbed
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.profile.system import reference


def main(job: Job) -> None:
    clean = reference(job.settings)
    job.write("reference", clean)
    job.write("noisy", disturbed(clean, job.settings, job.settings["seed"]))


if __name__ == "__main__":
    run_job(main)
