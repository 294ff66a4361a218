"""Count the clear modes that are found in the population of tests, and the false ones."""

import warnings

import numpy as np
from scipy.ndimage import median_filter

import prank
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Settings
from workflow.scripts.common.tables import write_table
from workflow.scripts.robustness.population import KINDS, DrawnTest, draw_test

CLEAR = 10  # times the noise, which a clear mode's own peak reaches
APART = 3  # summed half-widths to any neighbour and to an end of the band
SHARP = 0.15  # lines of half-width


def is_clear(test: DrawnTest) -> np.ndarray:
    """Flag the modes that make a peak of their own, far above the noise and apart from others."""
    noise, size = (
        np.sqrt(np.mean(np.abs(k) ** 2, (0, 1))) for k in (test.noisy - test.truth, test.truth)
    )
    places, widths = test.poles.imag, np.maximum(-test.poles.real, test.blur / 2)
    noise, size = (
        np.interp(places.round(), test.numbers, k) for k in (median_filter(noise, 9), size)
    )
    gaps = np.abs(places[:, None] - places) / (widths[:, None] + widths) + np.diag(places * np.inf)
    to_ends = np.minimum(places - test.numbers[0], test.numbers[-1] - places) / (2 * widths)
    is_apart = np.minimum(gaps.min(axis=1), to_ends) > APART
    return is_apart & (test.peaks > CLEAR * noise) & (test.peaks > size / 2)


def counted(test: DrawnTest) -> Settings:
    """A sure mode finds a true one within a half-width. It is false if none lies within two."""
    noisy = prank.Dataset(test.noisy, test.numbers)
    with warnings.catch_warnings(action="ignore", category=prank.PrankWarning):
        result = prank.denoise(noisy)
        found = prank.modes(noisy, result if prank.judge(noisy, result).best else None)
    sure = found.poles[~found.doubtful, None] / (2 * np.pi)
    gaps = np.abs(sure.imag - test.poles.imag) / np.maximum(-test.poles.real, test.blur / 2)
    clear, is_found = is_clear(test), (gaps < 1).any(axis=0)
    sharp = clear & (-test.poles.real < SHARP)
    counts = clear, clear & is_found, sharp, sharp & is_found, (gaps > 2).all(axis=1)
    names = "clear_modes", "found", "sharp_ones", "sharp_ones_found", "false_modes"
    return {name: int(each.sum()) for name, each in zip(names, counts, strict=True)}


def main(job: Job) -> None:
    tests = (draw_test(job.settings["seed"], k) for k in range(job.settings["draws"]))
    counts = [(test.kind, counted(test)) for test in tests]
    rows = []
    for kind in ("all", *KINDS):
        if own := [each for name, each in counts if kind in (name, "all")]:
            sums = {name: sum(each[name] for each in own) for name in own[0]}
            rows.append({"simulated_test": kind, "tests": len(own)} | sums)
    write_table(job.outputs["table"], rows)


if __name__ == "__main__":
    run_job(main)
