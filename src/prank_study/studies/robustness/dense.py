"""Score a filter on dense responses, and hold the verdict on its results against the truth."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

import prank
from prank.verdict import error_of

from ...datasets.filtering import apply
from ...outputs.tables import read_table, write_table
from ...running.job import Job
from ...running.settings import Settings
from .cases import case_seed
from .dense_cases import KINDS, make_dense_case

HARM = 1.02  # times the raw error, from which a result is worse than the raw data
EXACT = "exact"  # the name under which the verdict is offered the truth


def scored_cases(settings: Settings, threads: int = 1) -> Iterator[Settings]:
    """Score the `method` on each kind of system, with each of the `responses` and `noises`."""
    method, joined = settings["method"], settings.get("joined")
    for kind, responses, noise in product(KINDS, settings["responses"], settings["noises"]):
        seed = case_seed(settings["seed"], kind, f"{responses} {noise}")
        truth, noisy = make_dense_case(kind, responses, settings["noises"][noise], seed)
        if joined:
            result = apply(noisy, joined[method], threads)
        else:
            result = prank.denoise(noisy, method, threads=threads)
        gains = prank.judge(noisy, result, replace(result, data=truth.data, method=EXACT)).gains
        left = error_of(result.data, truth.data) / error_of(noisy.data, truth.data)
        stated, true = (np.mean(np.abs(x) ** 2) for x in (result.noise, noisy.data - truth.data))
        yield {
            "simulated_system": kind.replace("_", " "),
            "responses": responses,
            "noise": noise,
            "filter": method,
            "error_left": f"{left:.3f}",
            "stated_over_true_noise": f"{np.sqrt(stated / true):.2f}",
            "advised": _yes_or_no(prank.judge(noisy, result).best is not None),
            "ranked_above_the_truth": _yes_or_no(
                gains.get(result.method, -np.inf) > gains.get(EXACT, np.inf)
            ),
        }


def _yes_or_no(holds: bool) -> str:
    return "yes" if holds else "no"


def score_method(job: Job) -> None:
    write_table(job.outputs["table"], scored_cases(job.settings, job.threads))


def summary_of(rows: list[dict[str, str]]) -> Settings:
    """Sum up the `rows` of one filter."""
    left = np.array([float(row["error_left"]) for row in rows])
    advised, above = (
        np.array([row[name] == "yes" for row in rows])
        for name in ("advised", "ranked_above_the_truth")
    )
    return {
        "filter": rows[0]["filter"],
        "error_left": f"{np.exp(np.log(left).mean()):.2f}",
        "worst_case": f"{left.max():.2f}",
        "worse_than_raw": f"{np.count_nonzero(left > HARM)} of {len(rows)}",
        "advised": advised.sum(),
        "advised_though_worse": np.count_nonzero(advised & (left > 1)),
        "ranked_above_the_truth": above.sum(),
    }


def summarise(job: Job) -> None:
    tables = [read_table(path) for path in job.inputs["methods"]]
    write_table(job.outputs["cases"], (row for case in zip(*tables, strict=True) for row in case))
    write_table(job.outputs["summary"], map(summary_of, tables))
