"""Measure each result against an independent repeat."""

import warnings
from dataclasses import replace

import numpy as np

from ..data import SAMPLED, Dataset, are_alike, as_lines, paired, spread_rows
from ..denoising import si_units
from ..errors import InputError, PrankWarning
from ..noise import WINDOW, survey
from .evidence import MEDIAN_NOISE, Evidence, error_of, median_share

SAME = 1e-12  # 1 − consistency of two copies of one test, after rounding to six digits


def as_repeat(dataset: Dataset, repeat: Dataset) -> Dataset:
    """Lay a `repeat` over the dataset, also if the two follow different sign conventions."""
    mirrored = si_units(dataset).mirrored
    found = paired(dataset, repeat, mirrored=mirrored)
    if si_units(repeat).mirrored == mirrored:
        return found
    # Strong noise can hide a convention, so the data has the last word.
    with warnings.catch_warnings(action="ignore", category=PrankWarning):
        turned = paired(dataset, replace(repeat, data=repeat.data.conj()), mirrored=mirrored)
    return min(found, turned, key=lambda each: error_of(dataset.data, each.data))


def shares_excitation(dataset: Dataset, repeat: Dataset) -> bool:
    """Tell whether a shaker played one signal in both tests. A mere copy is left to `measure`."""
    if dataset.drive is None or repeat.drive is None or np.array_equal(dataset.data, repeat.data):
        return False
    return are_alike(dataset.drive, repeat.drive)


def measure(dataset: Dataset, results: dict[str, np.ndarray], repeat: Dataset) -> Evidence:
    """Measure the gains of the `results` for `dataset` against a `repeat` that is paired with it.

    Each result is (outputs, inputs, lines). Time signals are compared as spectra.
    """
    index = tuple(np.transpose(repeat.pairs))
    raw, other = (as_lines(each.data[index]) for each in (dataset, repeat))
    if (raw_error := error_of(raw, other)) < SAME:
        raise InputError("The repeat is the data itself. Give an independent test.")
    gains, changes = {}, {}
    for name, values in results.items():
        filtered = as_lines(values[index])
        gains[name] = 1 - error_of(filtered, other) / raw_error
        changes[name] = median_share(filtered - raw, raw)
    difference = median_share(raw - other, raw)
    return Evidence(gains, raw_error, min(_noise(raw, other), difference), difference, changes)


def _noise(raw: np.ndarray, other: np.ndarray) -> float:
    """Return the median relative difference that noise gives two tests (responses, lines)."""
    live = np.flatnonzero(raw.any(axis=1) & other.any(axis=1))
    if len(live) == 0 or raw.shape[1] < WINDOW:
        return np.nan
    rows = live[spread_rows(len(live), SAMPLED)]
    deviations = np.hypot(*(survey(each[rows]).deviations for each in (raw, other)))
    return MEDIAN_NOISE * median_share(deviations, raw[rows])
