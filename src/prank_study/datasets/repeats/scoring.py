"""The table of scores for a dataset with a `reference`, and for all such datasets together."""

import warnings
from dataclasses import replace

import numpy as np

import prank
from prank import Dataset
from prank.core import to_frequency, to_time
from prank.noise import survey

from ...outputs.folder import Results
from ...outputs.stages import read_seconds
from ...outputs.tables import read_table, write_table
from ...running.job import Job
from ...running.settings import Settings
from ..filtering import apply, part
from ..variants import part_for
from . import scores
from .trust import TRUST_COLUMNS, coverage, distance, judged


def spectra(data: np.ndarray, like: Dataset) -> np.ndarray:
    """(pairs, lines), for the pairs that were measured in `like`."""
    responses = np.array([data[pair] for pair in like.pairs])
    return responses if np.iscomplexobj(responses) else to_frequency(responses)


def compared(results: Results, run: str) -> list[np.ndarray]:
    """Return the raw data, a run's result and the repeat, each as `spectra` on the run's part."""
    raw, repeat = (part_for(results, run, name) for name in ("noisy", "reference"))
    return [spectra(each.data, raw) for each in (raw, results[run], repeat)]


def score_dataset(job: Job) -> None:
    results = Results(job.folder)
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
            seconds = f"{read_seconds(job.folder / 'stages' / f'{method}.npz'):.3g}"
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


def gather(job: Job) -> None:
    for output, tables in (("table", "tables"), ("trust", "trust")):
        write_table(job.outputs[output], (r for p in job.inputs[tables] for r in read_table(p)))
