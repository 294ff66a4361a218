"""Read a YAML file as an editor saved it, and say where it is wrong."""

import difflib
import re
from collections.abc import Collection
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
            root = yaml.compose(text, yaml.SafeLoader)
            for kind in ("dataset", "filter", "experiment"):
                _check_section(root, kind)
            content = yaml.safe_load(text)
        except yaml.MarkedYAMLError as error:
            raise InputError(_explain(error)) from None
        except (yaml.YAMLError, ValueError) as error:
            raise InputError(f"It is not valid YAML ({error}). Mend it.") from None
        if not isinstance(content, dict | None):
            raise InputError("It holds no keys. Write each as `key: value`.")
    return content or {}


def as_meant(value: Any) -> Any:
    """Return a value of no fixed type. YAML reads 1e-3 as text, which a user means as a number."""
    if isinstance(value, list):
        return list(map(as_meant, value))
    is_number = isinstance(value, str) and re.fullmatch(r"[-+]?\d+\.?\d*[eE][-+]?\d+", value)
    return float(value) if is_number else value


def suggestion(word: str, known: Collection[str]) -> str:
    """Name what a misspelt `word` may have meant, or else all that is `known`."""
    guess = difflib.get_close_matches(word, known, 1)
    return f"Did you mean {guess[0]!r}?" if guess else f"Known: {', '.join(known) or 'none'}."


def _explain(error: yaml.MarkedYAMLError) -> str:
    line = error.problem_mark.line + 1 if error.problem_mark else "?"
    begun = f" What it continues begins in line {m.line + 1}." if (m := error.context_mark) else ""
    return (
        f"Line {line} is not valid YAML: {error.problem}.{begun} Indent with spaces, and keys of "
        "one level alike. Write a Windows path with / or without double quotes."
    )


def _check_section(root: yaml.Node | None, kind: str) -> None:
    """YAML keeps only the last of two equal keys, which would lose an entry in silence."""
    entries = root.value if isinstance(root, yaml.MappingNode) else []
    sections = [(key, value) for key, value in entries if key.value == f"{kind}s"]
    if any(value.value for _, value in sections[:-1]):
        _refuse("The key", sections[0][0], sections[-1][0], f"Put all {kind}s under one.")
    seen: dict[str, yaml.Node] = {}
    for _, section in sections:
        for key, _ in section.value if isinstance(section, yaml.MappingNode) else []:
            if (first := seen.setdefault(str(key.value), key)) is not key:
                _refuse(f"The {kind}", first, key, "Give each its own name.")


def _refuse(what: str, first: yaml.Node, second: yaml.Node, remedy: str) -> None:
    lines = f"{first.start_mark.line + 1} and {second.start_mark.line + 1}"
    raise InputError(f"{what} {first.value!r} comes twice, in lines {lines}. {remedy}")
