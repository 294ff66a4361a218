"""The command `prank view`."""

from pathlib import Path
from typing import Any

import click

from ..display import SUFFIXES, view
from ..errors import InputError
from ..guards import naming
from ..io import as_paths, read
from ..verdict import laid_over
from .options import PATH, overwrite_option, reading_options
from .outputs import check_names, title_of, with_warnings
from .terminal import plain_messages, show


@click.command("view")
@click.option("-o", "--output", required=True, type=PATH, help="Ends in .html.")
@click.option(
    "--result",
    "results",
    type=PATH,
    multiple=True,
    metavar="FILE",
    help="What prank filter made of IN. Can be repeated.",
)
@overwrite_option
@reading_options
def view_files(
    inputs: tuple[Path, ...],
    output: Path,
    results: tuple[Path, ...],
    overwrite: bool,
    **options: Any,
) -> None:
    """Save the viewer for IN..., and for any results that exist. No filter runs.

    \b
    Examples:
      prank view test.uff -o view.html
      prank view test.uff --result clean.npz -o view.html
    """
    with plain_messages() as shown:
        inputs = tuple(as_paths(inputs))
        if output.suffix.lower() not in SUFFIXES:
            raise InputError(f"{output}: End the name of the page in .html.")
        check_names((*inputs, *results), output)
        dataset, stored = read(inputs, **options), [read(path) for path in results]
        for path, each in zip(results, stored, strict=True):
            with naming(path):
                laid_over(dataset, each)
        view(with_warnings(dataset, shown), *stored, title=title_of(inputs)).save(output)
        show({"Wrote": str(output)})
