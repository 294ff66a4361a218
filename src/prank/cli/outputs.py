"""A command's outputs: checks on their names before any work is done, and its picture."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..data import and_more
from ..display import SUFFIXES
from ..errors import InputError
from ..guards import naming, whole_or_nothing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PLOT_SUFFIXES = (*SUFFIXES, ".png", ".pdf", ".svg")


def check_names(inputs: tuple[Path, ...], plot: Path | None, *outputs: Path | None) -> None:
    if plot and plot.suffix.lower() not in PLOT_SUFFIXES:
        raise InputError(f"{plot}: End the plot's name in {', '.join(PLOT_SUFFIXES)}.")
    if geometry := click.get_current_context().params.get("geometry"):
        inputs = (*inputs, geometry)
    for path in filter(None, (*outputs, plot)):
        if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
            raise InputError(f"{path} is an input, which is never replaced. Choose another name.")


def save_picture(path: Path, figure: "Figure") -> None:
    with naming(path), whole_or_nothing(path) as [scratch]:
        figure.savefig(scratch)


def title_of(inputs: tuple[Path, ...]) -> str:
    return inputs[0].name + and_more(len(inputs) - 1)
