"""Fetch public files, or copy them from the folder in PRANK_DATA, and check their SHA-256."""

import os
import shutil
from pathlib import Path

import pooch

from prank import InputError
from workflow.scripts.common.job import Job, run_job


def main(job: Job) -> None:
    name, target, source = job.settings["name"], job.outputs["file"], job.settings["url"]
    if folder := os.environ.get("PRANK_DATA"):
        if not (source := Path(folder, name)).is_file():
            raise InputError(f"{source} does not exist. Put it there, or unset PRANK_DATA.")
        shutil.copyfile(source, target)
    else:
        try:
            pooch.HTTPDownloader(timeout=60)(source, target, None)
        except OSError as error:
            raise InputError(
                f"{source} could not be downloaded ({error}). Save it as {name} in a folder, "
                "and name that folder in PRANK_DATA."
            ) from error
    if pooch.file_hash(target) != job.settings["sha256"]:
        raise InputError(f"{source} has another SHA-256 than the config states. Get it again.")


if __name__ == "__main__":
    run_job(main)
