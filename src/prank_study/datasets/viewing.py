"""The verdict and the viewer for a study's stored results."""

import json
import warnings
from collections.abc import Iterable
from dataclasses import asdict, replace
from functools import partial

import numpy as np

import prank
from prank.data import Message
from prank.display import page_of
from prank.verdict import outcomes, verdict_on, work_of

from ..outputs.folder import Results
from ..running.job import Job
from .filtering import apply
from .modal.stored import stored_modes
from .sources import read_files, read_reference

NO_VERDICT = prank.Verdict(None, {}, False, "No verdict: each filter ran on a part of the data.")


def _whole(results: Results, methods: Iterable[str]) -> list[str]:
    """Without the runs on a part of the band or of the channels."""
    return [m for m in methods if results[m].data.shape == results["noisy"].data.shape]


def write_verdict(job: Job) -> None:
    results, settings = Results(job.folder), job.settings
    dataset, methods = results["noisy"], _whole(results, settings["methods"])
    repeat = results["reference"] if job.inputs.get("repeat") else None
    if repeat is not None and np.array_equal(repeat.data, dataset.data):
        repeat = None  # a system with no noise is its own reference
    if job.inputs.get("files") and "estimate" in dataset.metadata:
        # What the verdict needs of the time records is not stored.
        with warnings.catch_warnings(action="ignore", category=prank.PrankWarning):
            records = read_files(job)
            dataset = replace(dataset, halves=records.halves, drive=records.drive)
            if repeat is not None and "reference" in settings and records.drive is not None:
                drive = read_reference(job.inputs["repeat_files"], settings).drive
                repeat = replace(repeat, drive=drive)
    found = [
        replace(
            outcome,
            again=partial(apply, settings=settings["filters"][method], threads=job.threads),
            work=work_of(
                outcome.data.size,
                results.stages(method).get("hankel", ()),
                settings["filters"][method].get("solver"),
            ),
        )
        for method, outcome in zip(
            methods, outcomes(dataset, [results[m] for m in methods]).values(), strict=True
        )
    ]
    verdict = verdict_on(dataset, found, repeat, job.threads) if found else NO_VERDICT
    stored = asdict(verdict) | {"parts": Message(verdict.text).stored()}
    job.outputs["verdict"].write_text(json.dumps(stored, indent=1), "utf-8")


def verdict_of(results: Results, methods: Iterable[str]) -> prank.Verdict:
    """The stored verdict. The rules of an older study folder make none, so it is found here."""
    if (path := results.folder / "verdict.json").exists():
        stored = json.loads(path.read_text("utf-8"))
        text = Message.from_stored(stored.pop("parts", [stored["text"]]))
        return prank.Verdict(**stored | {"text": text})
    filtered = [results[m] for m in _whole(results, methods)]
    return prank.judge(results["noisy"], *filtered) if filtered else NO_VERDICT


def write_viewer(job: Job) -> None:
    results, methods = Results(job.folder), job.settings["methods"]
    filtered = [results[m] for m in _whole(results, methods)]
    verdict, title = verdict_of(results, methods), job.settings["title"]
    modes = stored_modes(results) if job.inputs.get("modes") else None
    page = page_of(results["noisy"], filtered, title, verdict, modes, modes_first=False)
    page.save(job.outputs["page"])
