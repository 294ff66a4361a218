"""A user's dataset: from its files or matrices, with noise and a reference if it asks for them."""

from pathlib import Path

import prank
from prank import Dataset, InputError
from prank.guards import naming
from prank.verdict import as_repeat

from ..running.job import Job
from ..running.paths import files_of_model
from ..running.settings import Settings
from .filtering import part
from .model.frfs import model_frfs
from .systems import disturbed


def read_files(job: Job) -> Dataset:
    options = {"band": job.settings.get("band"), **job.settings.get("read", {})}
    options["geometry"] = next(iter(job.inputs.get("geometry", [])), None)  # as the rule found it
    return prank.read(job.inputs["files"], **options)


def read_reference(files: list[Path], settings: Settings) -> Dataset:
    options = settings.get("reference", settings).get("read", {})
    return prank.read(files, **{"band": settings.get("band"), **options, "geometry": None})


def import_files(job: Job) -> None:
    _write_with_noise(job, read_files(job))


def export(job: Job) -> None:
    prank.write(job.outputs["file"], job.read("data"))


def report_missing(job: Job) -> None:
    raise InputError(f"{job.settings['name']}: No such file. Mend its path in the config.")


def synthesise(job: Job) -> None:
    _write_with_noise(job, _model(job))


def write_source(job: Job) -> None:
    """Store the data before any noise is added: a model's FRFs, or what the files hold."""
    if system := job.settings.get("system"):
        paths = dict(zip(files_of_model(system), job.inputs["files"], strict=True))
        dataset = model_frfs(system, paths)
    else:
        dataset = read_files(job)
    job.write("source", part(dataset, job.settings))


def make_reference(job: Job) -> None:
    """The truth: a named file, or else the data before noise was added."""
    settings, noisy = job.settings, job.read("noisy")
    if job.inputs.get("source") or ("system" in settings and "reference" not in settings):
        truth = _model(job)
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


def _model(job: Job) -> Dataset:
    """The FRFs of the `system`. The rules of an older study folder do not store them first."""
    if job.inputs.get("source"):
        return job.read("source")
    return model_frfs(job.settings["system"])


def _write_with_noise(job: Job, dataset: Dataset) -> None:
    settings, dataset = job.settings, part(dataset, job.settings)
    if "noise" in settings:
        dataset = disturbed(dataset, settings, settings.get("seed", 0))
    job.write("noisy", dataset)
