"""Score the runs of one job of a sweep.

Each run's row is also kept in runs/, under a stamp of all that it depends on. So a sweep that was
killed, or has grown, computes no run twice.
"""

import hashlib
import json
from dataclasses import replace
from numbers import Real
from pathlib import Path

import numpy as np

import prank
from prank import Dataset, InputError, scores
from prank.data import inconsistencies
from prank.denoising import own_call
from prank.guards import whole_or_nothing
from prank.io import without_folders
from workflow.scripts.common.filtering import apply, part, with_noise
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Settings
from workflow.scripts.config.own import load_function
from workflow.scripts.config.sweeps import NOISE_FACTOR
from workflow.scripts.scores.spectra import spectra


def antiresonances(truth: np.ndarray, frfs: np.ndarray, hertz: np.ndarray) -> float:
    errors = scores.zero_errors(truth, frfs)
    return errors.mean() * (hertz[1] - hertz[0]) if len(errors) else np.nan


def inverse(truth: np.ndarray, frfs: np.ndarray, hertz: np.ndarray) -> float:
    return scores.force_error(truth, frfs)


BUILT_IN = {"antiresonances": antiresonances, "inverse": inverse}


def further_score(name: str, own: Settings, truth: Dataset, frfs: np.ndarray) -> float:
    arrays = truth.data, frfs, truth.abscissa
    if not own:
        return float(BUILT_IN[name](*arrays))
    value = own_call(f"score {name!r}", load_function(own), *arrays)
    if not isinstance(value, Real):
        raise InputError(f"The score {name!r} returned a {type(value).__name__}. Return a number.")
    return float(value)


def scored(source: Dataset, truth: Dataset, settings: Settings, kept: Path, job: Job) -> Settings:
    """Filter the data of one seed, and hold it against the truth or the repeat."""
    run, noisy = settings["filter"], source
    if "noise" in settings:  # before a part is cut, so that all parts share their noise
        noisy = with_noise(source, settings, settings["seed"], settings[NOISE_FACTOR])
    result, noisy, truth = apply(noisy, run, job.threads), part(noisy, run), part(truth, run)
    raw, filtered, repeat = (spectra(each.data, noisy) for each in (noisy, result, truth))
    before, after = (inconsistencies(repeat, each) for each in (raw, filtered))
    peaks = scores.peak_errors(raw, filtered, repeat)
    row = {
        "consistency": 1 - float(after.mean()),
        "raw_consistency": 1 - float(before.mean()),
        "seconds": f"{result.seconds:.4g}",
        "error_ratio": f"{scores.error_ratio(before.mean(), after.mean()):.6g}",
        "worst_response": f"{np.fmax.reduce(scores.error_ratio(before, after)):.4g}",
        "damaged_peaks": int(np.count_nonzero(peaks > scores.DAMAGED)),
        "peaks": len(peaks),
        "suspects": len(result.suspects),
        "origin": noisy.metadata.get("origin", "measured"),
    }
    for name, own in settings["scores"].items():
        row[name] = further_score(name, own, truth, result.data)
        row[f"raw_{name}"] = further_score(name, own, truth, noisy.data)
    if settings["keep"]:
        facts = noisy.metadata | {
            "filtered_by": run["method"],
            "settings": without_folders(settings),
        }
        prank.write(kept, replace(noisy, data=result.data, metadata=facts))
    return row


def main(job: Job) -> None:
    source, truth, rows = job.read("source"), job.read("reference"), {}
    shared = [job.code, job.provenance["sha256"], job.provenance["versions"] | {"commit": ""}]
    for code, settings in job.settings["runs"].items():
        path = job.outputs["rows"].parents[2] / f"runs/{code}.json"
        stamp = hashlib.sha256(json.dumps([shared, settings], default=str).encode()).hexdigest()
        stored = json.loads(path.read_text("utf-8")) if path.exists() else {}
        kept = path.with_suffix(".npz")
        if stored.get("stamp") != stamp or (settings["keep"] and not kept.exists()):
            stored = {"stamp": stamp, "row": scored(source, truth, settings, kept, job)}
            with whole_or_nothing(path) as [scratch]:
                scratch.write_text(json.dumps(stored), "utf-8")
        rows[code] = stored["row"]
    steps: list[Settings] = [
        *source.metadata.get("provenance", []),
        job.provenance | {"settings": {}},
    ]
    job.outputs["rows"].write_text(json.dumps({"rows": rows, "provenance": steps}), "utf-8")


if __name__ == "__main__":
    run_job(main)
