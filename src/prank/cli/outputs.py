"""A command's outputs: checks on their names before any work is done, and its picture."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..data import and_more
from ..display import SUFFIXES
from ..errors import InputError
from ..guards import SIGNATURE, naming, whole_or_nothing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PLOT_SUFFIXES = (*SUFFIXES, ".png", ".pdf", ".svg")
# What our files hold near an end: the signature, the first array of an NPZ or MAT file, or the
# heading of a table of shapes.
OUR_MARKS = re.compile(
    rf"{SIGNATURE}|Filtered by prank-frf with the method|format_version(\.npy|\0)"
    r"|\Amode,frequency_hz,damping,dof,real,imag,scaling,".encode()
)
NEAR_AN_END = 2048  # bytes
CREATOR_KEYS = {".png": "Software", ".pdf": "Creator", ".svg": "Creator"}


def check_names(inputs: tuple[Path, ...], plot: Path | None, *outputs: Path | None) -> None:
    if plot and plot.suffix.lower() not in PLOT_SUFFIXES:
        raise InputError(f"{plot}: End the plot's name in {', '.join(PLOT_SUFFIXES)}.")
    given = click.get_current_context().params
    if geometry := given.get("geometry"):
        inputs = (*inputs, geometry)
    for path in filter(None, (*outputs, plot)):
        if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
            raise InputError(f"{path} is an input, which is never replaced. Choose another name.")
        if path.is_file() and not (given["overwrite"] or _is_ours(path)):
            raise InputError(
                f"{path} exists, and prank did not write it. Give the output another name, or add "
                "--overwrite to replace it."
            )


def _is_ours(path: Path) -> bool:
    with naming(path), path.open("rb") as file:
        start = file.read(NEAR_AN_END)
        file.seek(max(path.stat().st_size - NEAR_AN_END, 0))
        return bool(OUR_MARKS.search(start + file.read()))


def save_picture(path: Path, figure: "Figure") -> None:
    with naming(path), whole_or_nothing(path) as [scratch]:
        figure.savefig(scratch, metadata={CREATOR_KEYS[path.suffix.lower()]: SIGNATURE})


def title_of(inputs: tuple[Path, ...]) -> str:
    return inputs[0].name + and_more(len(inputs) - 1)
