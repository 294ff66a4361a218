"""The data before any noise is added: a model's FRFs, or what the files hold."""

from prank.models import files_of_model, model_frfs
from workflow.scripts.common.filtering import part
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.datasets.sources import read_files


def main(job: Job) -> None:
    if system := job.settings.get("system"):
        paths = dict(zip(files_of_model(system), job.inputs["files"], strict=True))
        dataset = model_frfs(system, paths)
    else:
        dataset = read_files(job)
    job.write("source", part(dataset, job.settings))


if __name__ == "__main__":
    run_job(main)
