"""The verdict on a study's stored results."""

import json
import warnings
from dataclasses import asdict, replace
from functools import partial

import numpy as np

import prank
from prank.data import Message
from prank.verdict import outcomes, verdict_on, work_of
from workflow.scripts.common.filtering import apply
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.datasets.sources import read_files, read_reference
from workflow.scripts.datasets.variants import on_the_whole

NO_VERDICT = prank.Verdict(None, {}, False, "No verdict: each filter ran on a part of the data.")


def main(job: Job) -> None:
    results, settings = job.results, job.settings
    dataset, methods = results["noisy"], on_the_whole(results, settings["methods"])
    repeat = results["reference"] if job.inputs["repeat"] else None
    if repeat is not None and np.array_equal(repeat.data, dataset.data):
        repeat = None  # a system with no noise is its own reference
    if job.inputs["files"] and "estimate" in dataset.metadata:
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


if __name__ == "__main__":
    run_job(main)
