"""Check the workflow's config, and list the studies and filter runs that it asks for."""

import re
import sys
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jsonschema

from prank import InputError
from prank.bundle import ROOT
from prank.core import STAGES
from prank.denoising import METHODS, RULES, selector_of
from prank.guards import damage, naming
from prank.models import check_header, files_of_model
from workflow.scripts.common.results import Settings
from workflow.scripts.config.files import check_values, read_yaml, suggestion
from workflow.scripts.config.own import own_filters, own_function
from workflow.scripts.config.paths import windows_forbids

PAPER_STUDIES = ("four_dof", "profile", "camera")
BUILT_IN = [path.stem for path in sorted(ROOT.glob("workflow/rules/*/*.smk"))]  # a rule file each
RESERVED = (
    "results",
    "stages",
    "downloads",
    "logs",
    "missing",
    "benchmarks",
    "examples",
    "figures",
)
DEFAULT_METHODS = ["hip", "adaptive"]
BENCHMARKS = {  # the studies that further `methods` can join, and those that they always compare
    "robustness": ("prf", "hankel", "ph", "hip", "adaptive"),
    "substructuring": ("prf", "ph", "hip", "adaptive"),
}
JSON_TYPES = {int: "integer", float: "number", bool: "boolean", str: "string"}


@dataclass(frozen=True)
class Study:
    """A paper study or a user's dataset."""

    settings: Settings
    filters: dict[str, Settings]  # by the name of the result file


def load(changes: Settings) -> Settings:
    """Lay `changes` over a study folder's own config, and that over ours. Check the result."""
    with naming("In the config"):
        check_values(changes)
    changes, ours = dict(changes), read_yaml(ROOT / "config/config.yaml")
    of_folder = read_yaml(Path(changes.pop("study_config"))) if "study_config" in changes else {}
    merged = _merged(_merged({"datasets": {}, "downloads": {}, **ours}, of_folder), changes)
    formats = jsonschema.FormatChecker(())
    formats.checks("selector", (AttributeError, TypeError, ValueError))(selector_of)
    own = merged["filters"] if isinstance(merged.get("filters"), dict) else {}
    schema = schema_of(ours, list(map(str, own)))
    validator = jsonschema.Draft202012Validator(schema, format_checker=formats)
    for error in list(validator.iter_errors(merged)):
        _mend_number(merged, error)
    # A misspelt key also trips other checks, so it is named first. A wrong type trips the format.
    order = {"additionalProperties": -1, "format": 1}
    for error in sorted(validator.iter_errors(merged), key=lambda e: order.get(e.validator, 0)):
        place = ".".join(map(str, error.absolute_path)) or "the top level"
        raise InputError(f"In the config, at {place}: {_explain(error)} See config/README.md.")
    for name in ("profile", "substructuring"):
        if merged[name]["max_hz"] > merged[name]["step_hz"] * schema["$defs"]["lines"]["maximum"]:
            raise InputError(f"In the config, {name} has over a million lines. Raise its step_hz.")
    return merged


def schema_of(ours: Settings, own: Sequence[str] = ()) -> Settings:
    """Fill the schema in with the rank rules, our methods, the user's `own`, and the studies.

    A study that it does not describe has the keys that it has in `ours`, the default config.
    """
    schema = read_yaml(ROOT / "workflow/schemas/config.schema.yaml")
    shared, sections = schema["$defs"], schema["properties"]
    shared["method"]["enum"] = methods = [*METHODS, *own]
    shared["variant"]["pattern"] = rf"^({'|'.join(map(re.escape, methods))})_\w+$"
    for name, rule in RULES.items():
        for key, kind in zip([name, *list(rule.types)[1:]], rule.types.values(), strict=True):
            shared["selector"]["properties"][key] = {"type": JSON_TYPES[kind]}
    varied = sections["experiments"]["additionalProperties"]["properties"]["vary"]
    for name, key in ((name, key) for name in METHODS for key in shared["filter_keys"]):
        varied["patternProperties"][rf"^{re.escape(name)}\.{key}$"] = varied["properties"][key]
    of_system = sections["datasets"]["additionalProperties"]["properties"]["system"]["properties"]
    for key, kind in of_system.items():
        varied["patternProperties"][rf"^system\.{key}$"] = {"items": kind}
    sections["studies"]["items"] = {"enum": list(BUILT_IN)}
    for name in (each for each in BUILT_IN if each not in sections):
        keys = {key: {} for key in ours.get(name, ())} | shared["study_keys"]
        sections[name] = shared["closed"] | {"properties": keys}
    return schema


def studies(config: Settings, prefix: str = "") -> dict[str, Study]:
    """Return each study by the name of its folder and target. Files are sought under `prefix`."""
    own, datasets = own_filters(config, prefix), config["datasets"] or {}
    found = {}
    for name in BUILT_IN:
        if name in BENCHMARKS:
            further = (m for m in config[name].get("methods", []) if m not in BENCHMARKS[name])
            joined = {each: run_of(each, {}, own) for each in further}
            found[name] = Study({"title": name, **config[name], "joined": joined}, {})
        else:
            found[name] = _study(name, config.get(name, {}), own, name in PAPER_STUDIES)
    for title, entry in datasets.items():
        name = folder_name(title, "dataset", found)
        with naming(f"In the config, at datasets.{title}"):
            found[name] = _study(str(title), _dataset(entry, prefix), own)
        if sys.platform == "win32" and (cause := windows_forbids(name, found[name].filters)):
            raise InputError(f"In the dataset {title!r}, {cause}. Rename it.")
    folders = {study.settings["title"]: name for name, study in found.items()}
    for name, study in found.items():
        if "repeats" in (modal := study.settings.get("modal", {})):
            modal["repeats"] = [folders.get(each, each) for each in modal["repeats"]]
        for other in modal.get("repeats", []):
            if other not in found or "modal" not in found[other].settings:
                raise InputError(
                    f"In the config, {name!r} has the modal repeat {other!r}. "
                    "Give that dataset `modal` too, or mend the name."
                )
    return found


def folder_name(title: object, kind: str, taken: Collection[str]) -> str:
    """Return the folder and target for the `title` of a dataset or an experiment."""
    name = re.sub(r"[^\w.-]+", "_", str(title)).strip("_.-")
    if not name or name.casefold() in (*map(str.casefold, taken), *RESERVED):
        raise InputError(f"The {kind} {title!r} needs a name that no other study has.")
    return name


def check_system(system: Settings, prefix: str) -> None:
    for path in (Path(prefix, each).expanduser() for each in files_of_model(system).values()):
        if path.is_file():  # or else its own job says so
            with naming(path), damage("matrix in text"):
                check_header(path)


def _dataset(entry: str | Settings, prefix: str) -> Settings:
    entry = {"file": entry} if isinstance(entry, str) else dict(entry)
    check_system(entry.get("system", {}), prefix)
    if function := entry.get("noise", {}).get("function"):
        entry["noise"] = own_function("noise", function.rpartition(":")[2], entry["noise"], prefix)
    return entry


def keys_of(method: str) -> list[str]:
    """List the keys of a study that concern this method, which may be one of the user's."""
    keys = ["reciprocal", "passive"]
    if (ours := METHODS.get(method)) is None:
        return keys
    # A method that needs no rank takes one only from a variant of its own.
    keys = [*(ours.stages if ours.needs_rank else ()), "solver", *keys]
    if "hankel" in ours.stages:
        keys.append("window")
    return keys if ours.on_lines else [*keys, "domain"]


def run_of(method: str, settings: Settings, own: dict[str, Settings]) -> Settings:
    """Return the settings of a method's run, with those of the study's `settings` that it takes."""
    shared = {key: settings[key] for key in keys_of(method) if key in settings}
    return own.get(method, {"method": method}) | shared


def _study(title: str, entry: Settings, own: dict[str, Settings], of_paper: bool = False) -> Study:
    settings = {"title": title, "methods": DEFAULT_METHODS, **entry}
    settings["has_reference"] = any(key in entry for key in ("reference", "system", "noise"))
    settings["has_modes"] = "modal" in entry
    filters = _filters(settings, own)
    if "modal" in entry:
        modal = entry["modal"] or {}
        by_verdict = "method" not in modal and not of_paper
        defaults = {"method": settings["methods"][0], "whole_band": of_paper, "lscf_only": of_paper}
        settings["modal"] = {**defaults, "by_verdict": by_verdict, **modal}
        if settings["modal"]["method"] not in settings["methods"]:
            raise InputError(f"{title!r} must list its modal method under methods.")
    return Study(settings, filters)


def _filters(settings: Settings, own: dict[str, Settings]) -> dict[str, Settings]:
    """The methods with the study's own selectors, then its variants."""
    runs = {method: run_of(method, settings, own) for method in settings["methods"]}
    for name, variant in settings.get("variants", {}).items():
        if name in own:
            raise InputError(f"{name!r} is a filter and a variant. Rename one.")
        method = max((each for each in (*METHODS, *own) if name.startswith(f"{each}_")), key=len)
        runs[name] = run_of(method, settings, own) | variant
    return runs


def _merged(base: Settings, changes: Settings) -> Settings:
    merged = dict(base)
    for key, value in changes.items():
        both = isinstance(value, dict) and isinstance(base.get(key), dict)
        # A selector is replaced whole: {rank: 4} and {e15: 0.1} make no sense together.
        merged[key] = _merged(base[key], value) if both and key not in STAGES else value
    return merged


def _mend_number(config: Any, error: jsonschema.ValidationError) -> None:
    """Snakemake reads 1e-3 as text, and nested numbers from --config too."""
    wants_number = error.validator == "type" and re.search(
        "number|integer", str(error.validator_value)
    )
    if wants_number and re.fullmatch(r"[-+]?\d+\.?\d*([eE][-+]?\d+)?", str(error.instance)):
        *parents, key = error.absolute_path
        for parent in parents:
            config = config[parent]
        number = float(str(error.instance))
        config[key] = int(number) if number.is_integer() else number


def _explain(error: Any) -> str:
    if error.validator == "additionalProperties":
        known = list(error.schema.get("properties", {}))
        patterns = "|".join(error.schema.get("patternProperties", ["(?!)"]))
        unknown = (str(each) for each in error.instance if each not in known)
        key = next(each for each in unknown if not re.search(patterns, each))
        return f"the key {key!r} is unknown. {suggestion(key, known)}"
    if error.validator == "format":
        return str(error.cause)
    return error.schema.get("remedy", f"{error.message}.")
