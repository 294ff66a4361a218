"""What profiles/default does before Snakemake reads the Snakefile, which would be too late."""

import argparse
import io
import json
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from prank import InputError
from prank.guards import naming
from prank.io import decode

from .config_files import read_yaml

LOCAL = (None, "local", "dryrun", "touch")


def default_cores() -> str | None:
    """All cores, but no word for a cluster: it would override the cluster's own profile."""
    from snakemake.cli import get_profile_dir

    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--executor", "-e")
    parser.add_argument("--profile", action="append", default=[])
    given = parser.parse_known_args()[0]
    profiles = [read_yaml(found[1]) for name in given.profile if (found := get_profile_dir(name))]
    executors = [given.executor] if given.executor else [p.get("executor") for p in profiles]
    return "all" if all(each in LOCAL for each in executors) else None


def read_config_files_our_way() -> None:
    """Snakemake reads a --configfile as UTF-8 only, names no line, and has no hook for either.

    So this replaces a private name of Snakemake's. Where that is gone, Snakemake reads the file.
    """
    try:
        from snakemake.common.configfile import load_configfile
        from snakemake.settings import types
    except ImportError:
        return

    def load(path: Path) -> dict[str, Any]:
        try:
            with naming(path):
                text = decode(Path(path).read_bytes())
            with suppress(ValueError, TypeError):
                return dict(json.loads(text))
            content = read_yaml(Path(path))
        except InputError as error:
            sys.exit(f"Error: {error}")
        return load_configfile(io.StringIO(text)) if "__use_yte__" in content else content

    if hasattr(types, "load_configfile"):
        types.load_configfile = load
