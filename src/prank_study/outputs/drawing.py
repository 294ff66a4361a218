"""Save the figures that a rule asks for, and draw those that several studies share."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.figure import Figure

from prank import Selection
from prank.display.plots import legend_below, panels, plain, plot_scree

from ..running.job import Job
from .folder import Results


def draw(job: Job, functions: Mapping[str, Any], stamp: str = "") -> None:
    """Draw each figure with the function of its name. `stamp` says where the data comes from."""
    results = Results(job.folder, job.settings)
    if not stamp:
        origin = results["noisy"].metadata.get("origin")
        stamp = job.settings["title"] + (f" ({origin})" if origin else "")
    for name in (key.removesuffix("_png") for key in job.outputs if key.endswith("_png")):
        figure = functions[name](results)
        figure.suptitle(plain(stamp), x=0.995, ha="right", fontsize=8, color="0.35")
        save(job, name, figure)


def save(job: Job, name: str, figure: Figure) -> None:
    """A figure's label is a sentence of results, which the report adds to its caption."""
    figure.savefig(job.outputs[f"{name}_png"], metadata={"Description": figure.get_label() or None})
    figure.savefig(job.outputs[f"{name}_pdf"], metadata={"CreationDate": None})


def scree_and_zoom(selection: Selection, unit: str) -> Figure:
    figure, (whole, zoom) = panels(1, 2, 4.4)
    plot_scree(whole, selection, unit=unit)
    plot_scree(zoom, selection, 2 * selection.rank + 6, unit)
    whole.set_title("All components")
    zoom.set_title(f"The first ones: rank {selection.rank}")
    legend_below(figure)
    return figure


def scree_pair(selections: Mapping[str, Selection], unit: str) -> Figure:
    figure, pair = panels(1, 2, 4.4)
    for axes, (title, selection) in zip(pair, selections.items(), strict=False):
        plot_scree(axes, selection, unit=unit)
        axes.set(xscale="log", title=f"{plain(title)}: rank {selection.rank}")
    legend_below(figure)
    return figure


def first_and_last_prf(hankel: Sequence[Selection], unit: str) -> Figure:
    return scree_pair(
        {"Strongest PRF": hankel[0], f"Weakest PRF ({len(hankel)})": hankel[-1]}, unit
    )
