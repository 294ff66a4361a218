"""The `prank` command: `main`, and the folder that `prank init` lays out."""

from .group import main
from .template import template_root
