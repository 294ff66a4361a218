"""Lay out a new study from the workflow that ships with the package."""

import re
import shutil
import tempfile
from pathlib import Path

from ..errors import InputError
from ..files.guards import naming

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


def template_root() -> Path:
    """Inside the installed package, or the checkout of an editable install."""
    packaged = Path(__file__).parents[1] / "template"
    return packaged if packaged.is_dir() else Path(__file__).parents[3]


def lay_out(folder: Path) -> None:
    with naming(folder):
        if taken := [
            name for name in PARTS if (folder / name).exists() or (folder / name).is_symlink()
        ]:
            raise InputError(f"It already has {', '.join(taken)}. Choose another folder.")
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            for name in PARTS:
                source, copy = template_root() / name, Path(scratch, name)
                if source.is_dir():
                    shutil.copytree(
                        source, copy, ignore=shutil.ignore_patterns("__pycache__", ".*")
                    )
                else:
                    shutil.copyfile(source, copy)
            # A study is no package, so its environment has none of its own to install.
            environment = Path(scratch, "environment.yml")
            note = "pip install --no-deps <the wheel or the repository of prank-frf>"
            text = environment.read_text("utf-8").replace(OWN_INSTALL, note)
            environment.write_text(text, "utf-8")
            # Nor does it hold the manual, so links to that would be dead.
            keys = Path(scratch, "config/README.md")
            text = re.sub(MANUAL_LINK, r"\1 (`\2` in the repository)", keys.read_text("utf-8"))
            keys.write_text(text, "utf-8")
            for name in PARTS:
                Path(scratch, name).rename(folder / name)
