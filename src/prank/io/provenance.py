"""Record what it takes to make a result again. A folder's name may be private, and is left out."""

import hashlib
import platform
import re
from collections.abc import Iterable
from importlib.metadata import version
from os.path import dirname, isdir
from pathlib import Path, PureWindowsPath
from typing import Any

from ..bundle import commit


def record(
    step: str, settings: dict[str, Any], inputs: Iterable[Path], packages: Iterable[str] = ()
) -> dict[str, Any]:
    """Describe a step by its settings, the checksums of its inputs, and the versions in use."""
    versions = {name: version(name) for name in ("prank-frf", "numpy", "scipy", *packages)}
    return {
        "step": step,
        "settings": without_folders(settings),
        "sha256": _by_name({path.as_posix(): sha256(path) for path in inputs if path.is_file()}),
        "versions": {"python": platform.python_version(), **versions, "commit": commit()},
    }


def without_folders(value: Any) -> Any:
    """Shorten each path among these settings or records to the name of its file."""
    if isinstance(value, dict):
        own = {key: without_folders(each) for key, each in value.items()}
        return own | {"sha256": _by_name(own["sha256"])} if "versions" in own else own
    if isinstance(value, list | tuple):
        return type(value)(map(without_folders, value))
    # Unlike a unit such as m/s, a path begins with a folder. A pattern may follow that.
    folder = dirname(re.split(r"[*?]", value)[0]) if isinstance(value, str) else ""  # noqa: PTH120
    return Path(value).name if isinstance(value, Path) or isdir(folder) else value  # noqa: PTH112


def _by_name(checksums: dict[str, str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for number, (path, checksum) in enumerate(checksums.items(), 1):
        name = PureWindowsPath(path).name  # which takes either slash
        found[f"{name} ({number})" if name in found else name] = checksum
    return found


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
