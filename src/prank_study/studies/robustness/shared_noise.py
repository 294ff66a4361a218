"""Score the filters on FRFs from time records, whose lines share their noise."""

from collections.abc import Iterator

import numpy as np

import prank

from ...datasets.repeats.scores import noise_left
from ...datasets.repeats.trust import coverage
from ...outputs.tables import write_table
from ...running.job import Job
from ...running.settings import Settings
from .cases import System, case_seed, make_case


def scored_cases(settings: Settings, threads: int = 1) -> Iterator[dict[str, str]]:
    """A row for each of the `systems` with each of the `noises`."""
    for name, system in settings["systems"].items():
        for noise in settings["noises"]:
            seed = case_seed(settings["seed"], name, noise)
            truth, noisy = (each.data for each in make_case(System(**system), noise, seed)[:2])
            hip, ours = (prank.denoise(noisy, m, threads=threads) for m in ("hip", "adaptive"))
            stated, true = (np.sqrt(np.mean(np.abs(x) ** 2)) for x in (ours.noise, noisy - truth))
            yield {
                "simulated_system": name.replace("_", " "),
                "noise": noise.replace("_", " "),
                "left_by_hip": f"{noise_left(noisy, hip.data, truth):.3f}",
                "left_by_adaptive": f"{noise_left(noisy, ours.data, truth):.3f}",
                "stated_over_true_noise": f"{stated / true:.2f}",
                **coverage(ours.data - truth, np.asarray(ours.uncertainty)),
            }


def score_records(job: Job) -> None:
    write_table(job.outputs["table"], scored_cases(job.settings, job.threads))
