"""Score a filter on the population of tests: how often it does harm, and what error it leaves."""

import warnings
from collections.abc import Iterator

import numpy as np

import prank
from prank.verdict import error_of

from ...datasets.filtering import apply
from ...datasets.repeats.scores import noise_left
from ...datasets.repeats.trust import coverage
from ...outputs.tables import read_table, write_table
from ...running.job import Job
from ...running.settings import Settings
from .population import KINDS, draw_test
from .trust import is_calibrated

HARM, GREAT_HARM = 1.1, 2  # times the raw error, in either score
SCORES = ("by_consistency", "squared")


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


def score_method(job: Job) -> None:
    write_table(job.outputs["table"], scored_tests(job.settings, job.threads))


def summary_of(rows: list[dict[str, str]]) -> Settings:
    """Sum up some `rows` of one filter. The error left is a geometric mean."""
    errors = np.array([[float(row[name]) for name in SCORES] for row in rows])
    worse, advised = errors.max(axis=1), np.array([row["advised"] == "yes" for row in rows])
    left, worst = np.exp(np.log(errors).mean(axis=0)), errors.max(axis=0)
    calibrated = [row["calibrated"] == "yes" for row in rows if row["calibrated"]]
    return {
        "filter": rows[0]["filter"],
        "harmed": f"{np.count_nonzero(worse > HARM)} of {len(rows)}",
        "by_over_twice": np.count_nonzero(worse > GREAT_HARM),
        "worst_by_consistency": f"{worst[0]:.2f}",
        "worst_squared": f"{worst[1]:.2f}",
        "left_by_consistency": f"{left[0]:.2f}",
        "left_squared": f"{left[1]:.2f}",
        "advised": np.count_nonzero(advised),
        "advised_though_harmed": np.count_nonzero(advised & (worse > HARM)),
        "calibrated": sum(calibrated) if calibrated else "",
    }


def summarise(job: Job) -> None:
    tables = [read_table(path) for path in job.inputs["methods"]]
    write_table(job.outputs["draws"], (row for table in tables for row in table))
    write_table(job.outputs["summary"], map(summary_of, tables))
    kinds = (
        (kind, [r for r in t if r["simulated_test"] == kind]) for t in tables for kind in KINDS
    )
    write_table(
        job.outputs["kinds"],
        ({"simulated_test": kind, **summary_of(rows)} for kind, rows in kinds if rows),
    )
