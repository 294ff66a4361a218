"""Paths as the rules need them: with forward slashes, and within the limits of Windows."""

import glob
import hashlib
import re
from collections.abc import Collection
from pathlib import Path

from prank.files.choice import natural_key

DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def expand_files(names: str | list[str]) -> list[str]:
    """Patterns with * become their files, in natural order."""
    files = []
    for name in [names] if isinstance(names, str) else names:
        path = Path(name).expanduser()
        matches = [] if path.exists() else glob.glob(str(path))  # noqa: PTH207
        files += sorted(map(Path, matches), key=natural_key) or [path]
    return [path.as_posix() for path in files]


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
