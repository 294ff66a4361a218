"""Figures 10 and 11: each filter alone, and the three forms of PRANK."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure

from prank.display.plots import legend_below, panels
from workflow.scripts.common.drawing import save
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.four_dof.drawing import PRANK, STAMP, compared, plot_y21


def fig11_prank(results: Mapping[str, Any]) -> Figure:
    """A panel each, since the three results would hide each other."""
    figure, column = panels(len(PRANK), 1, 8, sharex=True, sharey=True)
    for axes, name in zip(column, PRANK, strict=True):
        plot_y21(axes, results, "reference", "noisy", name)
        axes.label_outer()
    column[0].autoscale(axis="y")
    legend_below(figure)
    return figure


def main(job: Job) -> None:
    results = job.results
    save(
        job,
        STAMP,
        fig10_prf_and_hankel=compared(results, "prf", "hankel"),
        fig11_prank=fig11_prank(results),
    )


if __name__ == "__main__":
    run_job(main)
