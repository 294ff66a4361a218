"""The filter step that every study and dataset passes through."""

import time
from dataclasses import replace

import prank
from prank.core import STAGES
from prank.data import in_band
from prank.denoising import selector_of

from ..outputs.stages import write_stages
from ..running.job import Job
from ..running.own_filters import load_filter
from ..running.settings import Settings
from .channels import of_channels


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
    options |= {key: selector_of(settings[key]) for key in STAGES if key in settings}
    method = load_filter(settings) if "function" in settings else settings["method"]
    return prank.denoise(part(dataset, settings), method, threads=threads, **options)


def filter_dataset(job: Job) -> None:
    noisy = job.read("noisy")
    start = time.perf_counter()
    result = apply(noisy, job.settings, job.threads)
    seconds = time.perf_counter() - start
    filtered = part(noisy, job.settings)
    job.write("data", replace(filtered, data=result.data, uncertainty=result.uncertainty))
    write_stages(job.outputs["stages"], result, seconds)
