"""The viewer for a study's stored results."""

from prank.display import page_of
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.datasets.variants import on_the_whole
from workflow.scripts.modal.stored import stored_modes


def main(job: Job) -> None:
    results, title = job.results, job.settings["title"]
    filtered = [results[run] for run in on_the_whole(results, job.settings["methods"])]
    modes = stored_modes(results) if job.inputs["modes"] else None
    page = page_of(results["noisy"], filtered, title, results.verdict(), modes, modes_first=False)
    page.save(job.outputs["page"])


if __name__ == "__main__":
    run_job(main)
