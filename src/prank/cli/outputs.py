"""Checks on the names of a command's outputs, before any work is done."""

from pathlib import Path

from ..display.viewer import SUFFIXES
from ..errors import InputError

PLOT_SUFFIXES = (*SUFFIXES, ".png", ".pdf", ".svg")


def check_names(inputs: tuple[Path, ...], plot: Path | None, *outputs: Path | None) -> None:
    if plot and plot.suffix.lower() not in PLOT_SUFFIXES:
        raise InputError(f"{plot}: End the plot's name in {', '.join(PLOT_SUFFIXES)}.")
    for path in filter(None, (*outputs, plot)):
        if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
            raise InputError(f"{path} is an input, which is never replaced. Choose another name.")


def title_of(inputs: tuple[Path, ...]) -> str:
    return inputs[0].name + f" and {len(inputs) - 1} more" * (len(inputs) > 1)
