"""Fetch public files, or copy them from the folder in PRANK_DATA, and check their SHA-256."""

import os
import shutil
from http.client import HTTPException
from pathlib import Path
from urllib.request import urlopen

from prank import InputError
from prank.io import sha256

from ..running.job import Job


def fetch(job: Job) -> None:
    name, target = job.settings["name"], job.outputs["file"]
    if folder := os.environ.get("PRANK_DATA"):
        source = str(Path(folder, name))
        if not Path(source).is_file():
            raise InputError(f"{source} does not exist. Put it there, or unset PRANK_DATA.")
        shutil.copyfile(source, target)
    else:
        source = job.settings["url"]
        try:
            with urlopen(source, timeout=60) as response, target.open("wb") as file:
                shutil.copyfileobj(response, file)
        except (OSError, HTTPException) as error:
            raise InputError(
                f"{source} could not be downloaded ({error}). Save it as {name} in a folder, "
                "and name that folder in PRANK_DATA."
            ) from error
    if sha256(target) != job.settings["sha256"]:
        raise InputError(f"{source} has another SHA-256 than the config states. Get it again.")
