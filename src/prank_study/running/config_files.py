"""Read a YAML file as an editor saved it, and say where it is wrong."""

from pathlib import Path
from typing import Any

import yaml

from prank import InputError
from prank.guards import naming
from prank.io import decode


def read_yaml(path: Path) -> dict[str, Any]:
    with naming(path):
        text = decode(path.read_bytes())
        try:
            _check_datasets(yaml.compose(text, yaml.SafeLoader))
            content = yaml.safe_load(text)
        except yaml.MarkedYAMLError as error:
            raise InputError(_explain(error)) from None
        except (yaml.YAMLError, ValueError) as error:
            raise InputError(f"It is not valid YAML ({error}). Mend it.") from None
        if not isinstance(content, dict | None):
            raise InputError("It holds no keys. Write each as `key: value`.")
    return content or {}


def _explain(error: yaml.MarkedYAMLError) -> str:
    line = error.problem_mark.line + 1 if error.problem_mark else "?"
    begun = f" What it continues begins in line {m.line + 1}." if (m := error.context_mark) else ""
    return (
        f"Line {line} is not valid YAML: {error.problem}.{begun} Indent with spaces, and keys of "
        "one level alike. Write a Windows path with / or without double quotes."
    )


def _check_datasets(root: yaml.Node | None) -> None:
    """YAML keeps only the last of two equal keys, which would lose a dataset in silence."""
    entries = root.value if isinstance(root, yaml.MappingNode) else []
    sections = [(key, value) for key, value in entries if key.value == "datasets"]
    if any(value.value for _, value in sections[:-1]):
        _refuse("The key", sections[0][0], sections[-1][0], "Put all datasets under one.")
    seen: dict[str, yaml.Node] = {}
    for _, section in sections:
        for key, _ in section.value if isinstance(section, yaml.MappingNode) else []:
            if (first := seen.setdefault(str(key.value), key)) is not key:
                _refuse("The dataset", first, key, "Give each its own name.")


def _refuse(what: str, first: yaml.Node, second: yaml.Node, remedy: str) -> None:
    lines = f"{first.start_mark.line + 1} and {second.start_mark.line + 1}"
    raise InputError(f"{what} {first.value!r} comes twice, in lines {lines}. {remedy}")
