"""Score each filter against the truth."""

from dataclasses import replace
from typing import cast

import numpy as np
from scipy.signal import find_peaks

import prank
from prank import Dataset, Result
from prank.modal import band_of, diagram, lscf, lsfd, stable_poles
from prank.scores import coverage, zero_errors
from workflow.scripts.common.filtering import apply
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.tables import write_table
from workflow.scripts.robustness.cases import System, case_seed, make_case
from workflow.scripts.robustness.verdicts import gains

METHODS = ("noisy", "prf", "hankel", "ph", "hip", "modal", "adaptive")


def results_of(noisy: Dataset, threads: int = 1) -> dict[str, Dataset | prank.Result]:
    poles = stable_poles(*diagram(lscf(noisy, band_of(noisy))), noisy.step)[0]
    others = {"noisy": noisy, "modal": replace(noisy, data=lsfd(noisy, poles, band_of(noisy))[2])}
    return {m: others.get(m) or prank.denoise(noisy, m, threads=threads) for m in METHODS}


def trust_in(truth: Dataset, noisy: Dataset, hip: Result, ours: Result) -> dict[str, str]:
    """The coverage of the adaptive filter's uncertainty, and the verdict's gains."""
    covered = coverage(ours.data - truth.data, np.asarray(ours.uncertainty))
    return covered | gains(truth, noisy, hip, ours)


def modes_lost(truth: np.ndarray, found: np.ndarray, lines: np.ndarray) -> int:
    """The modes at whose peak less than half of the true FRFs is left, over all responses."""
    true, there = truth.T[lines], found.T[lines]
    return int(np.count_nonzero(np.vecdot(true, there).real < np.vecdot(true, true).real / 2))


def peaks_invented(truth: np.ndarray, found: np.ndarray) -> int:
    """The peaks of the rms over all responses that are 6 dB above their sides and the truth."""
    true, there = (np.log10(np.linalg.norm(each, axis=0) + 1e-300) for each in (truth, found))
    peaks = find_peaks(there, prominence=0.3)[0]
    return int(np.count_nonzero(there[peaks] > true[peaks] + 0.3))


def main(job: Job) -> None:
    settings, rows, trust = job.settings, [], []
    for noise in settings["noises"]:
        seed = case_seed(settings["seed"], settings["name"], noise)
        truth, noisy, poles = make_case(System(**settings["system"]), noise, seed)
        lines = np.abs(truth.abscissa - poles.imag[:, None] / (2 * np.pi)).argmin(axis=1)
        sizes = np.linalg.norm(truth.data, axis=2, keepdims=True)  # so that units do not count
        results: dict[str, Dataset | Result]
        if joined := settings.get("joined"):  # a further method has a job of its own
            results = {method: apply(noisy, run, job.threads) for method, run in joined.items()}
        else:
            results = results_of(noisy, job.threads)
            hip, ours = (cast(Result, results[name]) for name in ("hip", "adaptive"))
            trust.append(
                {"system": settings["name"], "noise": noise, **trust_in(truth, noisy, hip, ours)}
            )
        for method, result in results.items():
            true, found = (
                (each / sizes).reshape(-1, len(truth.abscissa))
                for each in (truth.data, result.data)
            )
            zeros = zero_errors(true, found)
            rows.append(
                {
                    "system": settings["name"],
                    "noise": noise,
                    "method": method,
                    "consistency": f"{prank.consistency(true, found):.6f}",
                    "zero_error_hz": f"{zeros.mean() * truth.step if len(zeros) else np.nan:.3f}",
                    "modes": len(lines),
                    "modes_lost": modes_lost(true, found, lines),
                    "peaks_invented": peaks_invented(true, found),
                }
            )
    write_table(job.outputs["table"], rows)
    if "trust" in job.outputs:
        write_table(job.outputs["trust"], trust)


if __name__ == "__main__":
    run_job(main)
