"""Lay out a study folder, which uses the installed workflow and holds no copy of it."""

import re
from importlib.metadata import version
from pathlib import Path

from ..bundle import ROOT, origin
from ..errors import InputError
from ..guards import naming, whole_or_nothing

OWN = ("Snakefile", "config/config.yaml")  # from workflow/study_folder
COPIED = (
    "config/README.md",
    "config/experiments.yaml",
    "config/measured.yaml",
    "notebooks/tutorial.ipynb",
    "profiles/default/config.yaml",
    "workflow/profiles/slurm/config.yaml",
    "requirements.lock",
)
MANUAL_LINK = r"\[([^]]+)]\(\.\./(docs/[^#)]+)[^)]*\)"


def lay_out(folder: Path) -> None:
    """Write the files of a study into the `folder`, which must have none of them yet."""
    sources = {name: ROOT / "workflow/study_folder" / name for name in OWN}
    sources |= {name: ROOT / name for name in COPIED}
    texts = {name: path.read_text("utf-8") for name, path in sources.items()}
    keys = texts["config/README.md"]  # a study has no manual for its links to lead to
    texts["config/README.md"] = re.sub(MANUAL_LINK, r"\1 (`\2` in the repository)", keys)
    texts["requirements.txt"] = _pinned()
    with naming(folder):
        places = [folder / name for name in texts]
        if taken := [n for n in texts if (folder / n).exists() or (folder / n).is_symlink()]:
            raise InputError(f"It already has {', '.join(taken)}. Choose another folder.")
        with whole_or_nothing(*places) as copies:
            for copy, text in zip(copies, texts.values(), strict=True):
                copy.write_text(text, "utf-8")


def _pinned() -> str:
    source = (
        "@ git+{url}@{commit_id}".format(**origin()) if origin() else f"== {version('prank-frf')}"
    )
    note = (
        "# The version that this study was laid out with. requirements.lock has those of the rest."
    )
    return f"{note}\nprank-frf[workflow] {source}\n"
