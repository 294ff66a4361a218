"""Score a filter on dense responses, and hold the verdict on its results against the truth."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

import prank
from prank.verdict import error_of
from workflow.scripts.common.filtering import apply
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Settings
from workflow.scripts.common.tables import write_table
from workflow.scripts.robustness.cases import case_seed
from workflow.scripts.robustness.dense_cases import KINDS, make_dense_case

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


def main(job: Job) -> None:
    write_table(job.outputs["table"], scored_cases(job.settings, job.threads))


if __name__ == "__main__":
    run_job(main)
