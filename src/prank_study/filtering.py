"""The filter step that every study and dataset passes through."""

import time
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

import prank
from prank.selectors import Selector
from prank.subsets import in_band, of_channels

from .config import STAGES, Settings
from .job import Job

Stages = dict[str, list[prank.Selection]]


def selector(setting: Settings) -> Selector:
    if "rank" in setting:
        return prank.Rank(int(setting["rank"]))
    if "e15" in setting:
        return prank.E15(setting["e15"])
    if "relative" in setting:
        return prank.Relative(setting["relative"], setting.get("cumulative", False))
    return prank.Threshold(setting["threshold"], setting.get("cumulative", False))


def part(dataset: prank.Dataset, settings: Settings) -> prank.Dataset:
    """The band and the channels that a filter run works on."""
    dataset = of_channels(dataset, settings.get("outputs"), settings.get("inputs"))
    return in_band(dataset, *settings["band"]) if "band" in settings else dataset


def apply(dataset: prank.Dataset, settings: Settings, threads: int | None = None) -> prank.Result:
    options: Settings = {
        key: settings[key]
        for key in ("domain", "solver", "window", "reciprocal")
        if key in settings
    }
    options |= {key: selector(settings[key]) for key in STAGES if key in settings}
    return prank.denoise(part(dataset, settings), settings["method"], threads=threads, **options)


def filter_dataset(job: Job) -> None:
    noisy = job.read("noisy")
    start = time.perf_counter()
    result = apply(noisy, job.settings, job.threads)
    seconds = time.perf_counter() - start
    job.write("data", replace(part(noisy, job.settings), data=result.data))
    arrays = {
        f"{stage}/{index}/{field}": value
        for stage, selections in result.stages.items()
        for index, selection in enumerate(selections)
        for field, value in asdict(selection).items()
        if value is not None
    }
    np.savez(job.outputs["stages"], seconds=seconds, **arrays)


def read_seconds(path: Path) -> float:
    """How long the filter took in `filter_dataset`."""
    with np.load(path) as arrays:
        return float(arrays["seconds"])


def read_stages(path: Path) -> Stages:
    """The rank selections that `filter_dataset` stored."""
    fields: dict[str, dict[str, Settings]] = {}
    with np.load(path) as arrays:
        for key in (name for name in arrays if name != "seconds"):
            (stage, index, field), value = key.split("/"), arrays[key]
            selection = fields.setdefault(stage, {}).setdefault(index, {})
            selection[field] = value if value.ndim else value.item()
    return {
        stage: [prank.Selection(**each) for each in selections.values()]
        for stage, selections in fields.items()
    }
