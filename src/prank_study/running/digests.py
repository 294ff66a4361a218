"""A digest of the code behind the steps."""

import hashlib
from functools import cache
from pathlib import Path

SOURCE = Path(__file__).parents[2]
PACKAGES, SUFFIXES = ("prank", "prank_study"), (".py", ".js", ".html")


@cache
def digest() -> str:
    """One for all our source, since nearly every step imports nearly all of it."""
    paths = (path for name in PACKAGES for path in sorted((SOURCE / name).rglob("*")))
    source = b"".join(path.read_bytes() for path in paths if path.suffix in SUFFIXES)
    return hashlib.sha256(source).hexdigest()[:12]
