"""Score a filter on the population of tests: how often it does harm, and what error it leaves."""

import warnings
from collections.abc import Iterator

import numpy as np

import prank
from prank.scores import coverage, noise_left
from prank.verdict import error_of
from workflow.scripts.common.filtering import apply
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Settings
from workflow.scripts.common.tables import write_table
from workflow.scripts.robustness.population import draw_test
from workflow.scripts.robustness.trust import is_calibrated


def scored_tests(settings: Settings, threads: int = 1) -> Iterator[Settings]:
    """Score the `method` on so many `draws`, each with the verdict that sees no repeat."""
    method = settings["method"]
    run = settings.get("joined", {}).get(method, {"method": method})
    for number in range(settings["draws"]):
        test = draw_test(settings["seed"], number)
        outputs, inputs, lines = test.noisy.shape
        noisy = prank.Dataset(test.noisy, np.arange(lines))
        with warnings.catch_warnings(action="ignore", category=prank.PrankWarning):
            result = apply(noisy, run, threads)
            is_advised = prank.judge(noisy, result).best is not None
        left = error_of(result.data, test.truth) / error_of(test.noisy, test.truth)
        calibrated = ""
        if result.uncertainty is not None:
            covered = coverage(result.data - test.truth, result.uncertainty)
            calibrated = "yes" if is_calibrated(covered) else "no"
        yield {
            "draw": number,
            "simulated_test": test.kind,
            "responses": outputs * inputs,
            "lines": lines,
            "modes": test.modes,
            "damping": f"{test.damping:.2g}",
            "noise": f"{test.noise:.2g}",
            "filter": method,
            "by_consistency": f"{left:.4g}",
            "squared": f"{noise_left(test.noisy, result.data, test.truth):.4g}",
            "advised": "yes" if is_advised else "no",
            "calibrated": calibrated,
        }


def main(job: Job) -> None:
    write_table(job.outputs["table"], scored_tests(job.settings, job.threads))


if __name__ == "__main__":
    run_job(main)
