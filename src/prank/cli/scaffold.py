"""Lay out a new study from the workflow that ships with the package."""

import re
import shutil
from pathlib import Path

from ..errors import InputError
from ..guards import naming, whole_or_nothing
from .template import template_root

PARTS = (
    "Snakefile",
    "config",
    "notebooks",
    "profiles",
    "workflow",
    "environment.yml",
    "requirements.lock",
)
OWN_INSTALL = "pip install --no-deps --no-build-isolation --editable ."
MANUAL_LINK = r"\[([^]]+)]\(\.\./(docs/[^#)]+)[^)]*\)"


def lay_out(folder: Path) -> None:
    """Copy the `PARTS` into the `folder`, which must have none of them yet."""
    with naming(folder):
        places = [folder / name for name in PARTS]
        if taken := [each.name for each in places if each.exists() or each.is_symlink()]:
            raise InputError(f"It already has {', '.join(taken)}. Choose another folder.")
        with whole_or_nothing(*places) as copies:
            for copy in copies:
                if (source := template_root() / copy.name).is_dir():
                    hidden = shutil.ignore_patterns("__pycache__", ".*")
                    shutil.copytree(source, copy, ignore=hidden)
                else:
                    shutil.copyfile(source, copy)
            _adapt_to_a_study(copies[0].parent)


def _adapt_to_a_study(folder: Path) -> None:
    """A study has no package of its own to install, and no manual for links to lead to."""
    environment, keys = folder / "environment.yml", folder / "config/README.md"
    note = "pip install --no-deps <the wheel or the repository of prank-frf>"
    environment.write_text(environment.read_text("utf-8").replace(OWN_INSTALL, note), "utf-8")
    text = re.sub(MANUAL_LINK, r"\1 (`\2` in the repository)", keys.read_text("utf-8"))
    keys.write_text(text, "utf-8")
