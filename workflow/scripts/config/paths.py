"""Paths as the rules need them: with forward slashes, and within the limits of Windows."""

import hashlib
import re
from collections.abc import Collection
from pathlib import Path

from prank.io import expand_pattern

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
