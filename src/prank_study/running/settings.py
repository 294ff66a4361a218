"""Check the workflow's config, and list the studies and filter runs that it asks for."""

import difflib
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jsonschema

from prank import InputError
from prank.core import STAGES
from prank.denoising import METHODS, RULES, selector_of

from .config_files import read_yaml
from .paths import windows_forbids

Settings = dict[str, Any]
PAPER_STUDIES = ("four_dof", "profile", "camera")
RESERVED = ("downloads", "logs", "missing", "benchmarks", "examples", "figures")
DEFAULT_METHODS = ["hip", "adaptive"]
JSON_TYPES = {int: "integer", float: "number", bool: "boolean", str: "string"}


@dataclass(frozen=True)
class Study:
    """A paper study or a user's dataset."""

    settings: Settings
    filters: dict[str, Settings]  # by the name of the result file


def load(changes: Settings, root: Path) -> Settings:
    """Lay `changes` over config/config.yaml, and check the result against the schema."""
    merged = _merged(
        {"datasets": {}, "downloads": {}, **read_yaml(root / "config/config.yaml")}, changes
    )
    formats = jsonschema.FormatChecker(())
    formats.checks("selector", (AttributeError, TypeError, ValueError))(selector_of)
    validator = jsonschema.Draft202012Validator(schema_of(root), format_checker=formats)
    for error in list(validator.iter_errors(merged)):
        _mend_number(merged, error)
    # A misspelt key also trips other checks, so it is named first. A wrong type trips the format.
    order = {"additionalProperties": -1, "format": 1}
    for error in sorted(validator.iter_errors(merged), key=lambda e: order.get(e.validator, 0)):
        place = ".".join(map(str, error.absolute_path)) or "the top level"
        raise InputError(f"In the config, at {place}: {_explain(error)} See config/README.md.")
    return merged


def schema_of(root: Path) -> Settings:
    """Read the folder's schema, and fill in the methods and the rank rules from their tables."""
    schema = read_yaml(root / "workflow/schemas/config.schema.yaml")
    shared = schema.get("$defs", {})
    if "method" in shared:  # an older study folder lists them itself
        shared["method"]["enum"] = list(METHODS)
        shared["variant"]["pattern"] = rf"^({'|'.join(map(re.escape, METHODS))})_\w+$"
        for name, rule in RULES.items():
            for key, kind in zip([name, *list(rule.types)[1:]], rule.types.values(), strict=True):
                shared["selector"]["properties"][key] = {"type": JSON_TYPES[kind]}
    return schema


def studies(config: Settings) -> dict[str, Study]:
    """Each study by the name of its folder and target."""
    found = {name: _study(name, config[name], of_paper=True) for name in PAPER_STUDIES}
    found["robustness"] = Study({"title": "robustness", **config["robustness"]}, {})
    # An older study folder has no such study, and may have a dataset of that name.
    if "substructuring" in config and "substructuring" not in (config["datasets"] or {}):
        found["substructuring"] = Study({"title": "substructuring", **config["substructuring"]}, {})
    for title, entry in (config["datasets"] or {}).items():
        name = re.sub(r"[^\w.-]+", "_", str(title)).strip("_.-")
        if not name or name.casefold() in (*map(str.casefold, found), *RESERVED):
            raise InputError(f"The dataset {title!r} needs a name that no other study has.")
        found[name] = _study(str(title), {"file": entry} if isinstance(entry, str) else entry)
        if sys.platform == "win32" and (cause := windows_forbids(name, found[name].filters)):
            raise InputError(f"In the dataset {title!r}, {cause}. Rename it.")
    for name, study in found.items():
        for other in study.settings.get("modal", {}).get("repeats", []):
            if other not in found or "modal" not in found[other].settings:
                raise InputError(
                    f"In the config, {name!r} has the modal repeat {other!r}. "
                    "Give that dataset `modal` too, or mend the name."
                )
    return found


def _study(title: str, entry: Settings, of_paper: bool = False) -> Study:
    settings = {"title": title, "methods": DEFAULT_METHODS, **entry}
    settings["has_reference"] = any(key in entry for key in ("reference", "system", "noise"))
    filters = _filters(settings)
    if "modal" in entry:
        modal = entry["modal"] or {}
        # Rules of older study folders read `method` as a file's name, so it is always one.
        by_verdict = "method" not in modal and not of_paper
        defaults = {"method": settings["methods"][0], "whole_band": of_paper}
        settings["modal"] = {**defaults, "by_verdict": by_verdict, **modal}
        if settings["modal"]["method"] not in settings["methods"]:
            raise InputError(f"In the config, {title!r} must list its modal method under methods.")
    return Study(settings, filters)


def _filters(settings: Settings) -> dict[str, Settings]:
    """The methods with the study's own selectors, then its variants."""
    runs = {method: {"method": method} for method in settings["methods"]}
    for name, variant in settings.get("variants", {}).items():
        fitting = (each for each in METHODS if name.startswith(f"{each}_"))
        runs[name] = {"method": max(fitting, key=len), **variant}
    for run in runs.values():
        method, shared = METHODS[run["method"]], ["solver", "reciprocal", "passive"]
        if method.needs_rank:  # any other takes a rank only from a variant of its own
            shared = [*method.stages, *shared]
        if "hankel" in method.stages:
            shared.append("window")
        if not method.on_lines:
            shared.append("domain")
        run.update({key: settings[key] for key in shared if key in settings and key not in run})
    return runs


def _merged(base: Settings, changes: Settings) -> Settings:
    merged = dict(base)
    for key, value in changes.items():
        both = isinstance(value, dict) and isinstance(base.get(key), dict)
        # A selector is replaced whole: {rank: 4} and {e15: 0.1} make no sense together.
        merged[key] = _merged(base[key], value) if both and key not in STAGES else value
    return merged


def _mend_number(config: Any, error: jsonschema.ValidationError) -> None:
    """YAML reads 1e-3 as text, and --config reads nested numbers so."""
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
        key = next(str(each) for each in error.instance if each not in known)
        guess = difflib.get_close_matches(key, known, 1)
        hint = f"Did you mean {guess[0]!r}?" if guess else f"Known keys: {', '.join(known)}."
        return f"the key {key!r} is unknown. {hint}"
    if error.validator == "format":
        return str(error.cause)
    return error.schema.get("remedy", f"{error.message}.")
