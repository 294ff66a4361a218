"""Score one run of a sweep."""

import json

import numpy as np

import prank
from prank import scores
from prank.models import disturbed
from workflow.scripts.common.filtering import apply, part
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.config.sweeps import NOISE_FACTOR
from workflow.scripts.scores.spectra import spectra


def main(job: Job) -> None:
    """Filter the data of one seed, and hold it against the truth or the repeat."""
    settings, run, noisy = job.settings, job.settings["filter"], job.read("source")
    if "noise" in settings:  # before a part is cut, so that all parts share their noise
        noisy = disturbed(noisy, settings, settings["seed"], settings[NOISE_FACTOR])
    result, noisy = apply(noisy, run, job.threads), part(noisy, run)
    truth = part(job.read("reference"), run)
    raw, filtered, repeat = (spectra(each.data, noisy) for each in (noisy, result, truth))
    each = scores.each_against_repeat(raw, filtered, repeat)
    peaks = scores.peak_errors(raw, filtered, repeat)
    row = {
        "consistency": prank.consistency(repeat, filtered),
        "raw_consistency": prank.consistency(repeat, raw),
        "seconds": f"{result.seconds:.4g}",
        "error_ratio": f"{scores.against_repeat(raw, filtered, repeat):.6g}",
        "worst_response": f"{np.fmax.reduce(each):.4g}",
        "damaged_peaks": int(np.count_nonzero(peaks > scores.DAMAGED)),
        "peaks": len(peaks),
        "suspects": len(result.suspects),
        "origin": noisy.metadata.get("origin", "measured"),
    }
    job.outputs["scores"].write_text(json.dumps(row), "utf-8")


if __name__ == "__main__":
    run_job(main)
