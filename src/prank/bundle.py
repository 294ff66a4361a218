"""This installation: where its workflow lies, and which commit it came from."""

import json
import shutil
import subprocess
from base64 import urlsafe_b64encode
from functools import cache
from hashlib import sha256
from importlib.metadata import PackagePath, distribution
from pathlib import Path

_PACKAGED = Path(__file__).parent / "bundled"
# It holds Snakefile, workflow/, config/ and notebooks/. An editable install has them in its clone.
ROOT = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2]


def origin() -> dict:
    """Return what pip noted of a git URL that it installed from, or else nothing."""
    note = json.loads(distribution("prank-frf").read_text("direct_url.json") or "{}")
    return {"url": note["url"], **note["vcs_info"]} if "vcs_info" in note else {}


@cache
def commit() -> str:
    """Name the git commit of the code that runs, and say if it was edited since."""
    if (ROOT / ".git").exists() and shutil.which("git"):
        command = ["git", "describe", "--always", "--exclude=*", "--abbrev=40", "--dirty= (edited)"]
        name = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout.strip()
        return name or "unknown"
    is_edited = any(map(_is_edited, distribution("prank-frf").files or ()))
    return origin().get("commit_id", "unknown") + (" (edited)" if is_edited else "")


def _is_edited(file: PackagePath) -> bool:
    """Hold an installed file against the checksum that pip recorded."""
    if file.hash is None or file.parts[0] != "prank":
        return False
    return urlsafe_b64encode(sha256(file.read_binary()).digest()).decode()[:-1] != file.hash.value
