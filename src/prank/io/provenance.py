"""Record what it takes to make a result again."""

import hashlib
import platform
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from typing import Any


def record(
    step: str, settings: dict[str, Any], inputs: Iterable[Path], packages: Iterable[str] = ()
) -> dict[str, Any]:
    """Describe a step by its settings, the checksums of its inputs, and the versions in use."""
    versions = {name: version(name) for name in ("prank-frf", "numpy", "scipy", *packages)}
    return {
        "step": step,
        "settings": settings,
        "sha256": {path.as_posix(): sha256(path) for path in inputs if path.is_file()},
        "versions": {"python": platform.python_version(), **versions},
    }


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
