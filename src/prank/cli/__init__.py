"""The `prank` command."""

from .group import main
