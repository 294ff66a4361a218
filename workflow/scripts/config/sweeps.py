"""Turn each entry of the config's `experiments` into its runs, before any job starts."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

from prank import InputError
from prank.denoising import METHODS
from prank.guards import naming
from workflow.scripts.config.files import as_meant, suggestion
from workflow.scripts.config.own_filters import check_argument, own_filters
from workflow.scripts.config.settings import (
    DEFAULT_METHODS,
    Settings,
    Study,
    folder_name,
    keys_of,
    run_of,
)

NOISE_FACTOR = "noise_factor"
OF_THE_DATA = (NOISE_FACTOR, "band", "outputs", "inputs")  # keys that also change the raw score
SIMULATED = ("four_dof", "profile")  # the studies whose `reference` is their noise-free source


@dataclass(frozen=True)
class Run:
    """One job of a sweep. It reads `files` of its data's folder, and `cells` begin its row."""

    files: dict[str, str]
    settings: Settings
    cells: dict[str, str]


@dataclass(frozen=True)
class Experiment:
    """The `runs` by a code of what they compute, so that a larger sweep reuses them."""

    title: str
    varied: list[str]
    runs: dict[str, Run]
    notebook: str | None


def experiments(
    config: Settings, studies: dict[str, Study], prefix: str = ""
) -> dict[str, Experiment]:
    """Return each experiment by the name of its folder and target."""
    found: dict[str, Experiment] = {}
    own = own_filters(config, prefix)
    for title, entry in (config.get("experiments") or {}).items():
        name = folder_name(title, "experiment", [*studies, *found])
        with naming(f"In the config, at experiments.{title}"):
            found[name] = _experiment(str(title), entry, studies, own)
    return found


def figure_names(varied: list[str]) -> list[str]:
    """Name an experiment's figures: one of all its methods, and one for each varied key."""
    return ["methods", *(f"by_{key.replace('.', '_')}" for key in varied)]


def _experiment(
    title: str, entry: Settings, studies: dict[str, Study], own: dict[str, Settings]
) -> Experiment:
    vary = {key: as_meant(values) for key, values in entry.get("vary", {}).items()}
    methods, first = entry.get("methods", DEFAULT_METHODS), entry.get("seed", 0)
    _check_keys(list(vary), methods, own)
    sources = {name: studies[name].settings for name in _folders(entry["data"], studies)}
    if NOISE_FACTOR in vary and not any("noise" in each for each in sources.values()):
        raise InputError(f"No data has `noise`, so {NOISE_FACTOR} changes nothing. Add some.")
    runs = {}
    for (data, source), method in product(sources.items(), methods):
        # Without simulated noise, every seed would give the same run.
        seeds = range(first, first + (entry.get("seeds", 1) if "noise" in source else 1))
        keys = [key for key in vary if _concerns(key, method)]
        keys = [key for key in keys if key != NOISE_FACTOR or "noise" in source]
        for values, seed in product(product(*(vary[key] for key in keys)), seeds):
            chosen = dict(zip(keys, values, strict=True))
            settings = _settings(run_of(method, source, own), source, chosen, seed)
            cells = {"data": source["title"], "method": method, "seed": str(seed)}
            cells |= {key: _cell(chosen[key]) if key in chosen else "" for key in vary}
            runs[_code(data, settings)] = Run(_files(data, source), settings, cells)
    return Experiment(title, list(vary), runs, entry.get("notebook"))


def _folders(titles: str | list[str], studies: dict[str, Study]) -> Iterator[str]:
    """Find the studies of these titles or folders, which must have something to score against."""
    known = {each.settings["title"]: name for name, each in studies.items() if each.filters}
    for title in map(str, titles if isinstance(titles, list) else [titles]):
        if (name := known.get(title, title)) not in known.values():
            raise InputError(f"There is no data {title!r}. {suggestion(title, known)}")
        if not studies[name].settings["has_reference"]:
            raise InputError(
                f"The data {title!r} has nothing to be scored against. Give it a repeat as "
                "`reference`, or `noise` to add."
            )
        yield name


def _concerns(key: str, method: str) -> bool:
    return key in OF_THE_DATA or key in keys_of(method) or key.startswith(f"{method}.")


def _check_keys(keys: list[str], methods: list[str], own: dict[str, Settings]) -> None:
    for key in keys:
        method, _, argument = key.rpartition(".")
        if not any(_concerns(key, each) for each in methods):
            raise InputError(
                f"The varied key {key!r} concerns none of the methods {', '.join(methods)}. "
                "Add one that takes it, or leave it out."
            )
        if method in own:
            check_argument(own[method], argument)
        elif method:
            known = list(dict.fromkeys([*METHODS[method].stages, *keys_of(method)]))
            if argument not in known:
                raise InputError(f"{method} has no key {argument!r}. {suggestion(argument, known)}")
            if argument in keys and _concerns(argument, method):
                raise InputError(f"The keys {key!r} and {argument!r} vary the same. Leave one out.")


def _settings(run: Settings, source: Settings, chosen: Settings, seed: int) -> Settings:
    """Return all that one job needs: its `filter`, and the noise with its factor and `seed`."""
    for key, value in chosen.items():
        method, _, name = key.rpartition(".")
        if method and "function" in run:
            run = run | {"arguments": run["arguments"] | {name: value}}
        elif key != NOISE_FACTOR:
            run = run | {name: value}
    if "noise" not in source:
        return {"filter": run}
    factor = float(chosen.get(NOISE_FACTOR, 1))
    noise: Settings = {key: source[key] for key in ("noise", "offset") if key in source}
    return {"filter": run, **noise, NOISE_FACTOR: factor, "seed": seed}


def _files(data: str, source: Settings) -> dict[str, str]:
    """Name the file to start from, which is free of simulated noise, and the one to score by."""
    start = "reference" if data in SIMULATED else "source" if "noise" in source else "noisy"
    return {"source": f"results/{data}/{start}.npz", "reference": f"results/{data}/reference.npz"}


def _code(data: str, settings: Settings) -> str:
    """Name a run's file. An edit of a user's filter keeps the name, and so replaces the file."""
    run = {key: value for key, value in settings["filter"].items() if key != "sha256"}
    text = json.dumps([data, settings | {"filter": run}], sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _cell(value: Any) -> str:
    """Write a varied value as in the config, such as "e15: 0.05"."""
    if isinstance(value, dict):
        return ", ".join(f"{key}: {_cell(each)}" for key, each in value.items())
    if isinstance(value, list):
        return f"[{', '.join(map(_cell, value))}]"
    return value if isinstance(value, str) and value else json.dumps(value, default=str)
