"""The `prank` command: `main`, and the folder that `prank init` lays out."""

from .commands import main
from .scaffold import template_root
