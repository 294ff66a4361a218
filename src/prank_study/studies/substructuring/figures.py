"""One FRF of the assembly, coupled from the parts after each filter."""

import numpy as np
from matplotlib.figure import Figure

from prank.display.plots import legend_below, line_style, panels

from ...outputs.drawing import draw
from ...outputs.folder import Results
from ...running.job import Job

ROWS = {"noisy": "No filter", "hip": "HiP", "adaptive_passive": "Adaptive, passive"}


def coupled_frf(results: Results) -> Figure:
    case = results.settings["case"]
    curves = results.arrays(f"cases/{case}")
    hertz, truth = curves["hertz"], curves["reference"]
    figure, grid = panels(len(ROWS), 2, 8, sharex=True, sharey="col", width_ratios=[3, 2])
    for (left, right), (name, label) in zip(grid, ROWS.items(), strict=True):
        own = line_style(name.removesuffix("_passive"), label=label)
        for frf, style in (
            (curves[name], own),
            (truth, line_style("reference", label="Assembled model", linewidth=0.6)),
        ):
            left.semilogy(hertz, np.abs(frf), **style)
            right.plot(hertz, np.angle(frf, deg=True), **style)
        left.set_title(f"{label} ({case.replace('_', ' ')})", loc="left", fontsize=10)
        left.set_ylabel("Magnitude [(m/s²)/N]")
        right.set(ylabel="Phase [°]", yticks=[-180, 0, 180])
    for axes in grid[-1]:
        axes.set_xlabel("Frequency [Hz]")
    legend_below(figure)
    return figure


def draw_figures(job: Job) -> None:
    draw(job, {"coupled_frf": coupled_frf}, "Two bars, coupled by LM-FBS (simulated)")
