"""Where the workflow that ships with the package lies."""

from pathlib import Path


def template_root() -> Path:
    """Find the template: inside the installed package, or in the clone of an editable install."""
    packaged = Path(__file__).parents[1] / "template"
    return packaged if packaged.is_dir() else Path(__file__).parents[3]
