"""Turn each entry of the config's `experiments` into its runs, before any job starts."""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

from prank import InputError
from prank.denoising import METHODS
from prank.guards import naming
from workflow.scripts.config.files import as_meant, suggestion
from workflow.scripts.config.own import BUILT_IN_SCORES, check_argument, own_filters, own_scores
from workflow.scripts.config.settings import (
    DEFAULT_METHODS,
    Settings,
    Study,
    check_system,
    folder_name,
    keys_of,
    run_of,
)

NOISE_FACTOR = "noise_factor"
SIMULATED = ("four_dof", "profile")  # the studies whose `reference` is their noise-free source
SYSTEM_KEYS = (
    "mass",
    "damping",
    "stiffness",
    "modes",
    "outputs",
    "inputs",
    "dofs",
    "max_hz",
    "lines",
)
MOST_RUNS = 100_000  # of one experiment
RUNS_PER_JOB = 16  # so that the start of Python does not outweigh a quick filter


@dataclass(frozen=True)
class Run:
    """One filter on one noisy dataset. It reads `files`, and `cells` begin its row."""

    files: dict[str, str]
    settings: Settings
    cells: dict[str, str]


@dataclass(frozen=True)
class Experiment:
    """The `runs` by a code of what they compute, so that a larger sweep reuses them.

    Each of the `jobs` lists runs of one method on the same files. `models` are the varied systems.
    """

    title: str
    varied: list[str]
    scores: list[str]
    runs: dict[str, Run]
    jobs: dict[str, list[str]]
    models: dict[str, Settings]
    notebook: str | None


def experiments(
    config: Settings, studies: dict[str, Study], prefix: str = ""
) -> dict[str, Experiment]:
    """Return each experiment by the name of its folder and target."""
    found: dict[str, Experiment] = {}
    own, scores = own_filters(config, prefix), own_scores(config, prefix)
    scores |= {name: {} for name in BUILT_IN_SCORES}
    for title, entry in (config.get("experiments") or {}).items():
        name = folder_name(title, "experiment", [*studies, *found])
        with naming(f"In the config, at experiments.{title}"):
            for each in {*entry.get("scores", [])} - {*scores}:
                raise InputError(f"There is no score {each!r}. {suggestion(each, scores)}")
            chosen = {each: scores[each] for each in entry.get("scores", [])}
            found[name] = _experiment(str(title), name, entry | {"scores": chosen}, studies, own)
            for model in found[name].models.values():
                check_system(model["system"], prefix)
    return found


def figure_names(varied: list[str], scores: Sequence[str]) -> dict[str, tuple[str, str]]:
    """Name an experiment's figures. Each shows a score by method, or along a varied key."""
    names = {}
    for score, key in product(["", *scores], ["", *varied]):
        along = key and f"by_{key.replace('.', '_')}"
        names["_".join(filter(None, (score, along))) or "methods"] = score, key
    return names | {"times": ("seconds", "")}


def is_of_the_data(key: str) -> bool:
    """Tell whether a varied key also changes the unfiltered score."""
    return key in (NOISE_FACTOR, "band", "outputs", "inputs") or bool(_section_of(key))


def _section_of(key: str) -> str:
    """Return "noise" or "system" for a key that only data with such an entry has."""
    section = "noise" if key == NOISE_FACTOR else key.rpartition(".")[0]
    return section if section in ("noise", "system") else ""


def _experiment(
    title: str, name: str, entry: Settings, studies: dict[str, Study], own: dict[str, Settings]
) -> Experiment:
    vary = {key: as_meant(values) for key, values in entry.get("vary", {}).items()}
    methods, first = entry.get("methods", DEFAULT_METHODS), entry.get("seed", 0)
    sources = {each: studies[each].settings for each in _folders(entry["data"], studies)}
    _check_keys([key for key in vary if not _section_of(key)], methods, own)
    for key in filter(_section_of, vary):
        _check_data_key(key, vary[key], list(sources.values()))
    runs: dict[str, Run] = {}
    models, groups = {}, defaultdict(list)
    for (data, source), method in product(sources.items(), methods):
        # Without simulated noise, every seed would give the same run.
        seeds = range(first, first + (entry.get("seeds", 1) if "noise" in source else 1))
        keys = [k for k in vary if _concerns(k, method) and _section_of(k) in ("", *source)]
        if len(runs) + len(seeds) * prod(len(vary[key]) for key in keys) > MOST_RUNS:
            raise InputError(f"It has over {MOST_RUNS:,} runs. Vary less, or take fewer seeds.")
        for values, seed in product(product(*(vary[key] for key in keys)), seeds):
            chosen, files = dict(zip(keys, values, strict=True)), _files(data, source)
            if changes := _under("system", chosen):
                model = {k: source[k] for k in ("band",) if k in source}
                model["system"] = source["system"] | changes
                models[code := _code(model)] = model
                truth = () if "reference" in source else ("reference",)
                files |= dict.fromkeys(("source", *truth), f"results/{name}/models/{code}.npz")
            settings = _settings(run_of(method, source, own), source, chosen, seed)
            cells = {"data": source["title"], "method": method, "seed": str(seed)}
            cells |= {key: _cell(chosen[key]) if key in chosen else "" for key in vary}
            more = {"scores": entry["scores"], "keep": entry.get("keep", False)}
            runs[code := _code([files, settings])] = Run(files, settings | more, cells)
            groups[files["source"], method].append(code)
    size = entry.get("runs_per_job", RUNS_PER_JOB)
    batches = (each[k : k + size] for each in groups.values() for k in range(0, len(each), size))
    jobs, scores = {_code(each): each for each in batches}, list(entry["scores"])
    return Experiment(title, list(vary), scores, runs, jobs, models, entry.get("notebook"))


def _under(section: str, chosen: Settings) -> Settings:
    return {k.split(".")[1]: v for k, v in chosen.items() if k.startswith(f"{section}.")}


def _check_data_key(key: str, values: list, sources: list[Settings]) -> None:
    section, name = _section_of(key), key.partition(".")[2]
    if not (entries := [each[section] for each in sources if section in each]):
        raise InputError(f"No data has `{section}`, so {key} changes nothing. Add that.")
    for entry in entries if name else ():
        known = SYSTEM_KEYS if section == "system" else tuple("abcd")
        if "function" in entry:
            check_argument(entry, name)
        elif name not in known:
            raise InputError(f"`{section}` has no key {name!r}. {suggestion(name, known)}")
        elif section == "noise" and not all(isinstance(v, int | float) and v >= 0 for v in values):
            raise InputError(f"Give {key} numbers of 0 or more.")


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
    return is_of_the_data(key) or key in keys_of(method) or key.startswith(f"{method}.")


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
    """Return all that one run needs: its `filter`, and the noise with its factor and `seed`."""
    for key, value in chosen.items():
        method, _, name = key.rpartition(".")
        if _section_of(key):
            continue
        if method and "function" in run:
            run = run | {"arguments": run["arguments"] | {name: value}}
        else:
            run = run | {name: value}
    if "noise" not in source:
        return {"filter": run}
    factor = float(chosen.get(NOISE_FACTOR, 1))
    noise: Settings = {key: source[key] for key in ("noise", "offset") if key in source}
    own, changes = source["noise"], _under("noise", chosen)
    noise["noise"] = own | (
        {"arguments": own["arguments"] | changes} if "function" in own else changes
    )
    return {"filter": run, **noise, NOISE_FACTOR: factor, "seed": seed}


def _files(data: str, source: Settings) -> dict[str, str]:
    """Name the file to start from, which is free of simulated noise, and the one to score by."""
    start = "reference" if data in SIMULATED else "source" if "noise" in source else "noisy"
    return {"source": f"results/{data}/{start}.npz", "reference": f"results/{data}/reference.npz"}


def _code(content: object) -> str:
    """Name a file. An edit of a user's function keeps the name, and so replaces the file."""
    text = re.sub(r'"sha256": "\w+"', "", json.dumps(content, sort_keys=True, default=str))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _cell(value: Any) -> str:
    """Write a varied value as in the config, such as "e15: 0.05"."""
    if isinstance(value, dict):
        return ", ".join(f"{key}: {_cell(each)}" for key, each in value.items())
    if isinstance(value, list):
        return f"[{', '.join(map(_cell, value))}]"
    return value if isinstance(value, str) and value else json.dumps(value, default=str)
