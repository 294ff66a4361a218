"""The filter step that every study and dataset passes through."""

import time
from dataclasses import replace

import prank
from prank.subsets import in_band, of_channels

from ..outputs.stages import write_stages
from ..running.job import Job
from ..running.settings import STAGES, Settings


def selector(setting: Settings) -> prank.Rank | prank.E15 | prank.Relative | prank.Threshold:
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
        for key in ("domain", "solver", "window", "reciprocal", "passive")
        if key in settings
    }
    options |= {key: selector(settings[key]) for key in STAGES if key in settings}
    return prank.denoise(part(dataset, settings), settings["method"], threads=threads, **options)


def filter_dataset(job: Job) -> None:
    noisy = job.read("noisy")
    start = time.perf_counter()
    result = apply(noisy, job.settings, job.threads)
    seconds = time.perf_counter() - start
    filtered = part(noisy, job.settings)
    job.write("data", replace(filtered, data=result.data, uncertainty=result.uncertainty))
    write_stages(job.outputs["stages"], result, seconds)
