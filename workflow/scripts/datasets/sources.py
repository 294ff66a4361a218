"""Read the files of a user's dataset, and those of its reference."""

from pathlib import Path

import prank
from prank import Dataset
from workflow.scripts.common.job import Job
from workflow.scripts.common.results import Settings


def read_files(job: Job) -> Dataset:
    options = {"band": job.settings.get("band"), **job.settings.get("read", {})}
    options["geometry"] = next(iter(job.inputs.get("geometry", [])), None)  # as the rule found it
    return prank.read(job.inputs["files"], **options)


def read_reference(files: list[Path], settings: Settings) -> Dataset:
    options = settings.get("reference", settings).get("read", {})
    return prank.read(files, **{"band": settings.get("band"), **options, "geometry": None})
