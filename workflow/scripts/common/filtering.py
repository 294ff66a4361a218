"""Add noise, and run a filter, by their settings in the config."""

from dataclasses import replace

import numpy as np

import prank
from prank import core
from prank.core import STAGES
from prank.data import in_band, of_channels
from prank.denoising import METHODS, own_values, selector_of
from prank.models import disturbed
from workflow.scripts.common.results import Settings
from workflow.scripts.config.own import load_function


def part(dataset: prank.Dataset, settings: Settings) -> prank.Dataset:
    """The band and the channels that a filter run works on."""
    dataset = of_channels(dataset, settings.get("outputs"), settings.get("inputs"))
    return in_band(dataset, *settings["band"]) if "band" in settings else dataset


def with_noise(
    clean: prank.Dataset, settings: Settings, seed: int, factor: float = 1
) -> prank.Dataset:
    """Add a `factor` times what the paper's noise adds, or the user's own."""
    if "function" not in (noise := settings["noise"]):
        return disturbed(clean, settings, seed, factor)
    function, rng = load_function(noise), np.random.default_rng(seed)
    what, arrays = f"noise {noise['method']!r}", (clean.data, clean.abscissa)
    added = own_values(what, lambda *given: function(*given, rng), *arrays) - clean.data
    metadata = {"origin": "with simulated noise", **clean.metadata}
    return replace(clean, data=clean.data + factor * added, metadata=metadata)


def options_of(settings: Settings) -> Settings:
    """Return the keywords of `prank.denoise` for a run."""
    options: Settings = {
        key: settings[key]
        for key in ("domain", "solver", "window", "reciprocal", "passive")
        if key in settings
    }
    return options | {key: selector_of(settings[key]) for key in STAGES if key in settings}


def apply(dataset: prank.Dataset, settings: Settings, threads: int | None = None) -> prank.Result:
    method = load_function(settings) if "function" in settings else settings["method"]
    return prank.denoise(part(dataset, settings), method, threads=threads, **options_of(settings))


def values_after(dataset: prank.Dataset, settings: Settings) -> np.ndarray:
    """Return only the filtered values. The core gives those of the paper's filters sooner."""
    method, options = METHODS.get(settings["method"]), options_of(settings)
    if not method or method.on_lines or {*options} - {*STAGES, "domain"}:
        return apply(dataset, settings).data
    return core.apply(method.run, part(dataset, settings).data, core.Plan(**options)).data[:]
