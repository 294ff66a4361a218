"""Figures 22 to 25: HiP's ranks, and its FRFs."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from prank.display.plots import legend_below, line_style, panels
from workflow.scripts.camera.beam import STAMP
from workflow.scripts.camera.comparison import AXES, plot_comparison
from workflow.scripts.common.drawing import first_and_last_prf, save, scree_and_zoom
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Settings


def fig24_all_frfs(results: Mapping[str, Any]) -> Figure:
    figure, pair = panels(1, 2, 4.4, sharey=True)
    for axes, name, title in zip(pair, ("noisy", "hip"), ("Camera", "After HiP"), strict=True):
        frfs = np.abs(results[name].data[::20, 0].T)
        axes.semilogy(
            results["noisy"].abscissa, frfs, **line_style(name, linewidth=0.3, rasterized=True)
        )
        axes.set(**AXES, title=title)
    pair[0].set_ylim(1e-11, 1e-3)
    return figure


def fig25_against_accelerometer(results: Mapping[str, Any], settings: Settings) -> Figure:
    figure, axes = panels(height=4.5)
    plot_comparison(axes, results, settings, "noisy", "hip")
    legend_below(figure)
    return figure


def main(job: Job) -> None:
    results, stages = job.results, job.results.stages("hip")
    save(
        job,
        STAMP,
        fig22_e15_prf=scree_and_zoom(stages["prf"][0], "m/N"),
        fig23_e15_hankel=first_and_last_prf(stages["hankel"], "m/N"),
        fig24_all_frfs=fig24_all_frfs(results),
        fig25_against_accelerometer=fig25_against_accelerometer(results, job.settings),
    )


if __name__ == "__main__":
    run_job(main)
