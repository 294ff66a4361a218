"""A dataset's truth: a named file, or else the data before noise was added."""

from prank import InputError
from prank.guards import naming
from prank.verdict import as_repeat
from workflow.scripts.common.filtering import part
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.datasets.sources import read_reference


def main(job: Job) -> None:
    settings, noisy = job.settings, job.read("noisy")
    if job.inputs["source"]:
        truth = job.results["source"]
    else:
        truth = read_reference(job.inputs["files"], settings)
    with naming((job.inputs["files"] or ["The reference"])[0]):
        truth = as_repeat(noisy, part(truth, settings))
        if missing := [pair for pair in noisy.pairs if pair not in truth.pairs]:
            raise InputError(
                f"The reference lacks {len(missing)} responses, such as "
                f"{noisy.label(*missing[0])}. Give one with all that the data has."
            )
    job.write("reference", truth)


if __name__ == "__main__":
    run_job(main)
