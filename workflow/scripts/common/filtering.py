"""Run a filter by its settings in the config."""

import prank
from prank.core import STAGES
from prank.data import in_band, of_channels
from prank.denoising import selector_of
from workflow.scripts.common.results import Settings
from workflow.scripts.config.own_filters import load_filter


def part(dataset: prank.Dataset, settings: Settings) -> prank.Dataset:
    """The band and the channels that a filter run works on."""
    dataset = of_channels(dataset, settings.get("outputs"), settings.get("inputs"))
    return in_band(dataset, *settings["band"]) if "band" in settings else dataset


def options_of(settings: Settings) -> Settings:
    """Return the keywords of `prank.denoise` for a run."""
    options: Settings = {
        key: settings[key]
        for key in ("domain", "solver", "window", "reciprocal", "passive")
        if key in settings
    }
    return options | {key: selector_of(settings[key]) for key in STAGES if key in settings}


def apply(dataset: prank.Dataset, settings: Settings, threads: int | None = None) -> prank.Result:
    method = load_filter(settings) if "function" in settings else settings["method"]
    return prank.denoise(part(dataset, settings), method, threads=threads, **options_of(settings))
