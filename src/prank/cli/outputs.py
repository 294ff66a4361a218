"""A command's outputs: checks on their names before any work is done, and its picture."""

import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..data import Dataset, and_more
from ..denoising import Result
from ..display import SUFFIXES
from ..errors import InputError
from ..guards import SIGNATURE, naming, whole_or_nothing
from ..io import record, without_folders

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


def recorded(
    dataset: Dataset,
    step: str,
    options: dict,
    inputs: tuple[Path, ...],
    warnings: tuple[str, ...] | None = None,
) -> Dataset:
    """Add this step to the provenance. A filter also replaces the settings and the warnings."""
    given = {
        name: each[0] if isinstance(each, tuple) and len(each) == 1 else each
        for name, each in without_folders(options).items()
    }
    used = {name: str(value) for name, value in given.items() if value not in (None, ())}
    steps = [*without_folders(dataset.metadata.get("provenance", [])), record(step, used, inputs)]
    notes: dict = {"provenance": steps}
    if warnings is not None:
        notes |= {"settings": used, "warnings": warnings, "filtered_by": used["method"]}
    return replace(dataset, metadata=dataset.metadata | notes)


def with_warnings(dataset: Dataset, shown: list[str], result: Result | None = None) -> Dataset:
    """Give a page all that the terminal has `shown`. A `result` brings its own warnings."""
    others = [each for each in shown if not (result and each in result.warnings)]
    texts = [*dataset.metadata.get("warnings", []), *others]
    return replace(dataset, metadata=dataset.metadata | {"warnings": texts})
