"""Save figures, and draw those that several studies share."""

from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure

from prank import Dataset, Selection
from prank.display.plots import legend_below, panels, plain, plot_scree
from workflow.scripts.common.job import Job

QUICK_PNG = {"compress_level": 3}


def laid_out(figure: Figure) -> Figure:
    """Fix the layout. Or else each format would work it out anew, and be drawn twice."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    return figure


def stamped(figure: Figure, stamp: str) -> Figure:
    """Say in its corner where the data of a figure comes from."""
    figure.suptitle(plain(stamp), x=0.995, ha="right", fontsize=8, color="0.35")
    return figure


def stamp_of(title: str, dataset: Dataset) -> str:
    return f"{title} ({origin})" if (origin := dataset.metadata.get("origin")) else title


def save(job: Job, stamp: str = "", /, **figures: Figure) -> None:
    """Write each figure under its name. A report adds its label, a sentence, to its caption."""
    for name, figure in figures.items():
        figure = laid_out(stamped(figure, stamp) if stamp else figure)
        note = {"Description": figure.get_label() or None}
        figure.savefig(job.outputs[f"{name}.png"], metadata=note, pil_kwargs=QUICK_PNG)
        figure.savefig(job.outputs[f"{name}.pdf"], metadata={"CreationDate": None})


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
