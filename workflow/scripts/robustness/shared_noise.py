"""Score the filters on FRFs from time records, whose lines share their noise."""

from collections.abc import Iterator

import numpy as np

import prank
from prank.scores import coverage, noise_left
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Settings
from workflow.scripts.common.tables import write_table
from workflow.scripts.robustness.cases import System, case_seed, make_case
from workflow.scripts.robustness.verdicts import gains


def scored_cases(settings: Settings, threads: int = 1) -> Iterator[tuple[Settings, Settings]]:
    """For each of the `systems` with each of the `noises`: its scores, and the verdict's gains."""
    for name, system in settings["systems"].items():
        for noise in settings["noises"]:
            seed = case_seed(settings["seed"], name, noise)
            truth, noisy, _ = make_case(System(**system), noise, seed)
            hip, ours = (prank.denoise(noisy, m, threads=threads) for m in ("hip", "adaptive"))
            stated, true = (
                np.sqrt(np.mean(np.abs(each) ** 2))
                for each in (ours.noise, noisy.data - truth.data)
            )
            scores = {
                "simulated_system": name.replace("_", " "),
                "noise": noise.replace("_", " "),
                "left_by_hip": f"{noise_left(noisy.data, hip.data, truth.data):.3f}",
                "left_by_adaptive": f"{noise_left(noisy.data, ours.data, truth.data):.3f}",
                "stated_over_true_noise": f"{stated / (true or np.nan):.2f}",
                **coverage(ours.data - truth.data, np.asarray(ours.uncertainty)),
            }
            yield scores, {"system": name, "noise": noise, **gains(truth, noisy, hip, ours)}


def main(job: Job) -> None:
    scores, verdicts = zip(*scored_cases(job.settings, job.threads), strict=True)
    write_table(job.outputs["table"], scores)
    write_table(job.outputs["gains"], verdicts)


if __name__ == "__main__":
    run_job(main)
