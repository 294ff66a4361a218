"""Read a YAML file, and say where it is wrong."""

import difflib
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from prank import InputError
from prank.guards import naming

MOST_VALUES = 1_000_000  # in a config, with its aliases written out


def read_yaml(path: Path) -> dict[str, Any]:
    with naming(path):
        try:
            content = YAML(typ="safe", pure=True).load(path)
        except MarkedYAMLError as error:
            raise InputError(
                f"Line {error.problem_mark.line + 1}: {error.problem}. Give each key once, indent "
                "with spaces, and write a Windows path with / or without double quotes."
            ) from None
        except (YAMLError, ValueError, RecursionError) as error:
            raise InputError(f"It is no YAML in UTF-8 ({error}). Save it as that.") from None
        check_values(content)
        if not isinstance(content, dict | None):
            raise InputError("It holds no keys. Write each as `key: value`.")
    return content or {}


def check_values(content: Any) -> None:
    """Refuse aliases that nest, before anything walks through them."""
    waiting, count = [content], 0
    while waiting:
        if isinstance(value := waiting.pop(), dict | list):
            waiting += value.values() if isinstance(value, dict) else value
            if (count := count + len(value)) > MOST_VALUES:
                raise InputError(
                    f"With its aliases it holds over {MOST_VALUES:,} values. Nest them less, and "
                    "give a large matrix as a file."
                )


def as_meant(value: Any) -> Any:
    """Return a value of no fixed type. Snakemake reads 1e-3 as text, where a number is meant."""
    if isinstance(value, list):
        return list(map(as_meant, value))
    is_number = isinstance(value, str) and re.fullmatch(r"[-+]?\d+\.?\d*[eE][-+]?\d+", value)
    return float(value) if is_number else value


def suggestion(word: str, known: Collection[str]) -> str:
    """Name what a misspelt `word` may have meant, or else all that is `known`."""
    guess = difflib.get_close_matches(word, known, 1)
    return f"Did you mean {guess[0]!r}?" if guess else f"Known: {', '.join(known) or 'none'}."
