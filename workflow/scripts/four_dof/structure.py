"""Figures 3 to 5: the Hankel matrix's columns, the chain, and its noise."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from prank.core import to_time
from prank.display.plots import FLOOR, KEPT, VALUES, legend_below, line_style, panels
from workflow.scripts.common.drawing import save
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Results
from workflow.scripts.four_dof.drawing import STAMP, compared, times_of
from workflow.scripts.four_dof.system import Y21


def fig03_hankel_snapshots(results: Results) -> Figure:
    figure, axes = panels()
    irf, time = to_time(results["reference"].data[Y21]), times_of(results["noisy"])
    irf *= np.sqrt(2 * len(irf)) * results["noisy"].step  # from energy-preserving to physical
    axes.plot(time, irf, **line_style("reference", label="Impulse response", linewidth=0.5))
    window, top = (len(irf) + 1) // 2, np.abs(irf).max()
    for row, colour in enumerate((VALUES, FLOOR, KEPT)):
        first = row * (window - 1) // 2
        span, height = time[[first, first + window - 1]], top * (1.5 - 0.17 * row)
        axes.plot(span, [height] * 2, "|-", c=colour, lw=2, ms=10, label=f"Column {first + 1}")
    axes.set(xlabel="Time [s]", ylabel="h₂₁ [m/(N s)]")
    legend_below(figure)
    return figure


def fig04_system() -> Figure:
    figure, axes = panels(height=2.6)
    axes.add_patch(Rectangle((-0.25, -0.8), 0.25, 1.6, hatch="////", fill=False))
    for dof in range(4):
        x, index = 2.5 * dof, "₁₂₃₄"[dof]
        zigzag = 0.3 + 0.13 * np.array([0, 0, 1, -1, 1, -1, 1, -1, 0, 0])
        axes.plot(x + np.array([0, *np.linspace(0.3, 1.2, 8), 1.5]), zigzag, "k")
        axes.plot(x + np.array([1, 0.55, 0.55, 1]), [-0.16, -0.16, -0.44, -0.44], "k")
        axes.hlines([-0.3, -0.3], [x, x + 0.8], [x + 0.55, x + 1.5], "k")
        axes.vlines(x + 0.8, -0.4, -0.2, "k")
        axes.add_patch(Rectangle((x + 1.5, -0.55), 1, 1.1, facecolor="0.9", edgecolor="k"))
        axes.annotate("", (x + 2.5, 0.75), (x + 2, 0.75), arrowprops={"arrowstyle": "->"})
        for symbol, dx, y in (("m", 2, 0), ("k", 0.75, 0.65), ("d", 0.75, -0.68), ("u", 1.8, 0.75)):
            axes.text(x + dx, y, symbol + index, ha="center", va="center", fontsize=12)
    axes.set(aspect="equal", ylim=(-0.95, 1))
    axes.set_axis_off()
    return figure


def main(job: Job) -> None:
    results = job.results
    save(
        job,
        STAMP,
        fig03_hankel_snapshots=fig03_hankel_snapshots(results),
        fig04_system=fig04_system(),
        fig05_noise=compared(results),
    )


if __name__ == "__main__":
    run_job(main)
