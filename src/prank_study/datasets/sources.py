"""A user's dataset: from its files or matrices, with noise and a reference if it asks for them."""

from dataclasses import replace

import numpy as np

import prank
from prank import Channel, Dataset, InputError
from prank.guards import naming
from prank.verdict import as_repeat

from ..running.job import Job
from .filtering import part
from .systems import add_noise, receptance


def read_files(job: Job) -> Dataset:
    options = {"band": job.settings.get("band"), **job.settings.get("read", {})}
    return prank.read(job.inputs["files"], **options)


def import_files(job: Job) -> None:
    _write_with_noise(job, read_files(job))


def export(job: Job) -> None:
    prank.write(job.outputs["file"], job.read("data"))


def report_missing(job: Job) -> None:
    raise InputError(f"{job.settings['name']}: No such file. Mend its path in the config.")


def synthesise(job: Job) -> None:
    _write_with_noise(job, _own_system(job.settings["system"]))


def make_reference(job: Job) -> None:
    """The truth: a named file, or else the data before noise was added."""
    settings, noisy = job.settings, job.read("noisy")
    if "system" in settings and "reference" not in settings:
        truth = _own_system(settings["system"])
    else:
        options = settings.get("reference", settings).get("read", {})
        truth = prank.read(job.inputs["files"], **{"band": settings.get("band"), **options})
    with naming((job.inputs["files"] or ["The reference"])[0]):
        truth = as_repeat(noisy, part(truth, settings))
        if missing := [pair for pair in noisy.pairs if pair not in truth.pairs]:
            raise InputError(
                f"The reference lacks {len(missing)} responses, such as "
                f"{noisy.label(*missing[0])}. Give one with all that the data has."
            )
    job.write("reference", truth)


def _write_with_noise(job: Job, dataset: Dataset) -> None:
    settings, dataset = job.settings, part(dataset, job.settings)
    if "noise" in settings:
        noisy = add_noise(dataset.data, settings.get("seed", 0), **settings["noise"])
        noisy *= dataset.data.any(axis=2, keepdims=True)
        metadata = {"origin": "with simulated noise", **dataset.metadata}
        dataset = replace(dataset, data=noisy if dataset.is_frf else noisy.real, metadata=metadata)
    job.write("noisy", dataset)


def _own_system(system: dict) -> Dataset:
    size = len(system["mass"])
    for name in ("mass", "damping", "stiffness"):
        if [len(row) for row in system[name]] != [size] * size:
            raise InputError(f"The {name} matrix must have {size} rows of {size} numbers.")
    hertz = np.linspace(0, system["max_hz"], system.get("lines", 801))
    matrices = [np.array(system[name], float) for name in ("mass", "damping", "stiffness")]
    if np.linalg.matrix_rank(matrices[2]) < size:  # a free body has no receptance at rest
        hertz = hertz[1:]
    try:
        frfs = receptance(matrices[0], matrices[1], matrices[2], 2 * np.pi * hertz)
    except np.linalg.LinAlgError as error:
        raise InputError(
            "The system is singular at some line. Give it mass and damping."
        ) from error
    outputs = tuple(Channel("", k + 1, 1, "m", 8) for k in range(size))
    inputs = tuple(Channel("", k + 1, 1, "N", 13) for k in range(size))
    return Dataset(frfs, hertz, outputs, inputs, metadata={"origin": "simulated"})
