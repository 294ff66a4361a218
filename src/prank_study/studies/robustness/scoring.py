"""Score each filter against the truth."""

from dataclasses import replace
from typing import cast

import numpy as np
from scipy.signal import find_peaks

import prank
from prank import Dataset, Result
from prank.modal import band_of, diagram, lscf, lsfd, stable_poles

from ...datasets.filtering import apply
from ...datasets.repeats.trust import coverage
from ...outputs.tables import read_table, write_table
from ...running.job import Job
from ..antiresonances import zero_errors
from .cases import System, case_seed, make_case
from .verdicts import gains

METHODS = ("noisy", "prf", "hankel", "ph", "hip", "modal", "adaptive")
ALLOWED_LOSS = 0.002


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


def score_system(job: Job) -> None:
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
    if "trust" in job.outputs:  # the rules of an older study folder do not ask for it
        write_table(job.outputs["trust"], trust)


def summarise(job: Job) -> None:
    rows = [row for path in job.inputs["cases"] for row in read_table(path)]
    methods = list(dict.fromkeys(row["method"] for row in rows))

    def column(name: str) -> dict[str, np.ndarray]:
        return {m: np.array([float(r[name]) for r in rows if r["method"] == m]) for m in methods}

    scores, zeros, modes, lost, invented = map(
        column, ("consistency", "zero_error_hz", "modes", "modes_lost", "peaks_invented")
    )
    cases = [{"system": r["system"], "noise": r["noise"]} for r in rows if r["method"] == "noisy"]
    write_table(
        job.outputs["consistency"],
        (case | {m: f"{scores[m][k]:.4f}" for m in methods} for k, case in enumerate(cases)),
    )
    # Clean cases have an error of zero, which would decide a geometric mean on its own.
    noisy = np.array([case["noise"] != "clean" for case in cases])
    write_table(
        job.outputs["summary"],
        (
            {
                "simulated_data": method,
                "error": f"{np.exp(np.log(1 - scores[method][noisy]).mean()):.4f}",
                "cases_below_unfiltered": np.count_nonzero(
                    scores[method] < scores["noisy"] - ALLOWED_LOSS
                ),
                "cases_below_hip": np.count_nonzero(scores[method] < scores["hip"] - ALLOWED_LOSS),
                "worst_on_clean_data": f"{scores[method][~noisy].min(initial=1):.4f}",
                "zero_error_hz": f"{np.nanmean(zeros[method][noisy]):.1f}",
                "modes_lost": f"{lost[method].sum():.0f} of {modes[method].sum():.0f}",
                "peaks_invented": f"{invented[method].sum():.0f}",
            }
            for method in methods
        ),
    )
