"""Gather what a journal asks for in one ZIP file."""

import json
import os
import re
from importlib.metadata import distributions
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from prank.bundle import commit
from prank.io import without_folders
from workflow.scripts.common.job import Job, run_job

KEPT = (
    ".png",
    ".pdf",
    ".csv",
    ".tex",
    ".html",
    ".ipynb",
)  # figures, tables and reports, but no data


def main(job: Job) -> None:
    results = job.outputs["archive"].parents[1]
    versions = sorted({f"{each.name}=={each.version}" for each in distributions()}, key=str.lower)
    with ZipFile(job.outputs["archive"], "w", ZIP_DEFLATED) as archive:
        for path in dict.fromkeys(each for each in job.inputs["results"] if each.suffix in KEPT):
            archive.write(path, Path("results", os.path.relpath(path, results)))
        for path in dict.fromkeys(job.inputs["code"]):
            archive.write(path, Path("code", _portable(path.as_posix())))
        archive.writestr("config.json", json.dumps(_portable(job.settings), indent=1))
        archive.writestr(
            "versions.txt", "\n".join([f"# prank-frf, commit {commit()}", *versions, ""])
        )


def _portable(value: Any) -> Any:
    """Keep the paths within the study folder, and leave out the folders of all others."""
    if isinstance(value, dict):
        return {key: _portable(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_portable, value))
    is_outside = isinstance(value, str) and re.match(r"[/\\]|\.\.|\w:", value)
    return without_folders(value) if is_outside else value


if __name__ == "__main__":
    run_job(main)
