"""The table of scores for a dataset with a `reference`."""

import warnings
from dataclasses import replace

import numpy as np

import prank
from prank import scores
from prank.core import to_time
from prank.noise import survey
from prank.scores import TRUST_COLUMNS, coverage, distance, judged
from workflow.scripts.common.filtering import apply, part
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Results, Settings
from workflow.scripts.common.tables import write_table
from workflow.scripts.scores.spectra import compared, spectra


def _trust(results: Results, settings: Settings, noisy: np.ndarray, threads: int) -> Settings:
    """Hold the verdict that knows no repeat against the repeat, and test the uncertainty.

    It is tested on `noisy`, which is the repeat plus simulated noise, and on the two real tests.
    """
    dataset, methods = results["noisy"], settings["methods"]
    found = {name: spectra(results[name].data, dataset) for name in ("noisy", *methods)}
    repeat = spectra(results["reference"].data, dataset)
    errors = {name: 1 - prank.consistency(repeat, each) for name, each in found.items()}
    verdict = prank.judge(dataset, *(results[name] for name in methods))
    row = {"dataset": settings["title"], **judged(verdict, errors)}

    live = repeat.any(axis=1) & found["noisy"].any(axis=1)
    sets = (noisy, found["noisy"], repeat) if live.any() else ()
    with warnings.catch_warnings(action="ignore", category=prank.PrankWarning):
        runs = [prank.denoise(each[live], "adaptive", threads=threads) for each in sets]
    if not runs or runs[0].uncertainty is None:
        return row | dict.fromkeys(TRUST_COLUMNS, "")
    trial, first, second = runs
    # The repeat is no truth: its own noise is part of the difference.
    expected = np.hypot(np.asarray(trial.uncertainty), survey(repeat[live]).deviations)
    return row | coverage(trial.data - repeat[live], expected) | distance(first, second)


def main(job: Job) -> None:
    results = job.results
    dataset, settings = results["noisy"], job.settings
    noisy = scores.with_known_noise(compared(results, "noisy")[2], settings.get("seed", 0))
    disturbed = np.zeros_like(dataset.data)
    disturbed[tuple(np.transpose(dataset.pairs))] = (
        noisy if dataset.is_frf else to_time(noisy, len(dataset.abscissa))
    )
    trial = replace(dataset, data=disturbed, coherence=None)

    rows = []
    for method in ("noisy", *settings["filters"]):
        raw, filtered, repeat = compared(results, method)
        # Not `noisy` itself: time signals have no place for the first line's imaginary part.
        own = part(trial, settings["filters"].get(method, {}))
        added = spectra(own.data, own)
        cleaned, seconds = added, ""
        if method != "noisy":
            result = apply(trial, settings["filters"][method], job.threads)
            cleaned = spectra(result.data, own)
            seconds = f"{results.arrays(f'stages/{method}')['seconds']:.3g}"
        each = scores.each_against_repeat(raw, filtered, repeat)
        worst, peaks = np.nan_to_num(each).argmax(), scores.peak_errors(raw, filtered, repeat)
        rows.append(
            {
                "dataset": settings["title"],
                "filter": "none" if method == "noisy" else method,
                "against_a_repeat": f"{scores.against_repeat(raw, filtered, repeat):.3f}",
                "worst_response": f"{each[worst]:.2f}",
                "damaged_peaks": f"{np.count_nonzero(peaks > scores.DAMAGED)} of {len(peaks)}",
                "worst_peak": f"{peaks.max(initial=1):.3g}",
                "added_noise_left": f"{scores.noise_left(added, cleaned, repeat):.3f}",
                "seconds": seconds,
            }
        )
    write_table(job.outputs["table"], rows)
    write_table(job.outputs["trust"], [_trust(results, settings, noisy, job.threads)])


if __name__ == "__main__":
    run_job(main)
