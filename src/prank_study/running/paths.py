"""Paths as the rules need them: with forward slashes, and within the limits of Windows."""

import hashlib
import re
from collections.abc import Collection
from pathlib import Path

from prank.io import expand_pattern

MODEL_FILES = ("mass", "stiffness", "damping", "dofs")
DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def expand_files(names: str | list[str]) -> list[str]:
    """Patterns with * become their files, in natural order."""
    paths = (Path(name).expanduser() for name in ([names] if isinstance(names, str) else names))
    return [each.as_posix() for path in paths for each in expand_pattern(path)]


def missing_code(name: str) -> str:
    """A short file name that stands for any path. Windows allows 260 characters in all."""
    return hashlib.sha256(name.encode(errors="replace")).hexdigest()[:12]


def windows_forbids(folder: str, files: Collection[str]) -> str | None:
    """Why a dataset's results could not have these names there."""
    if DEVICES.fullmatch(folder):
        return f"{folder!r} is the name of a device on Windows"
    if len(set(map(str.casefold, files))) < len(files):
        return "a variant differs from another only in case, which Windows ignores"
    return None


def split_variable(name: str) -> tuple[str, str]:
    """Split "model.mat:K" into the file and its variable, which may be empty."""
    found = re.fullmatch(r"(.*\.\w+):(\w+)", name)
    return (found[1], found[2]) if found else (name, "")


def files_of_model(system: dict) -> dict[str, str]:
    """Return the file of each key of a `system` that names one."""
    named = (key for key in MODEL_FILES if isinstance(system.get(key), str))
    return {key: split_variable(system[key])[0] for key in named}
