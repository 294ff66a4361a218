"""One FRF of the assembly, coupled from the parts after each filter."""

import numpy as np
from matplotlib.figure import Figure

from prank.display.plots import legend_below, line_style, panels
from workflow.scripts.common.drawing import save
from workflow.scripts.common.job import Job, run_job

ROWS = {"noisy": "No filter", "hip": "HiP", "adaptive_passive": "Adaptive, passive"}


def coupled_frf(curves: dict[str, np.ndarray], case: str) -> Figure:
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


def main(job: Job) -> None:
    case = job.inputs["curves"].stem
    figure = coupled_frf(job.results.arrays(case), case)
    save(job, "Two bars, coupled by LM-FBS (simulated)", coupled_frf=figure)


if __name__ == "__main__":
    run_job(main)
