"""Figures 20 and 21: the set-up, and the points that are tracked."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from prank.display.plots import KEPT, VALUES, legend_below, panels
from workflow.scripts.camera.beam import STAMP
from workflow.scripts.common.drawing import save
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Results, Settings


def fig20_setup(settings: Settings) -> Figure:
    figure, axes = panels(height=2.6)
    beam, lens = settings["beam"], settings["lens"]
    length, height, _ = 1e3 * np.array(beam["size"])
    axes.add_patch(Rectangle((0, 0), length, height, fc="0.15", label="Beam with stripes"))
    axes.hlines(height * np.array([0.17, 0.5, 0.83]), 0, length, "w", lw=2.5)
    for x in (-10, length - 15):
        axes.add_patch(Rectangle((x, -25), 25, 25, fc="0.85", hatch="...", ec="0.5", label="Foam"))
    sensors = length * np.array(settings["sensors"]["columns"]) / lens["columns"]
    axes.plot(sensors, np.full(len(sensors), -4), "s", c=VALUES, ms=7, label="Accelerometer")
    axes.plot(length * beam["hammer"]["position"], height + 6, "v", c=KEPT, ms=12, label="Hammer")
    axes.set(aspect="equal", xlabel="Along the beam [mm]", ylabel="Up [mm]", ylim=(-30, 40))
    legend_below(figure)
    return figure


def fig21_edge_points(results: Results) -> Figure:
    figure, rows = panels(3, 1, 5.2, height_ratios=[1, 1, 3.5])
    tracked = results.arrays("points")
    row, column = tracked["points"].reshape(-1, 2).T
    for axes, title, size in zip(
        rows, ("First frame", "Edge points", "Detail"), (0, 1.2, 6), strict=True
    ):
        axes.imshow(tracked["image"], cmap="gray", interpolation="nearest")
        axes.plot(column, row, ".", c="#FF4B00", ms=size, mew=0)
        axes.set(title=title, ylabel="Row [px]")
        axes.grid(False)
    rows[2].set(xlim=(-0.5, 130), xlabel="Column [px]")
    return figure


def main(job: Job) -> None:
    results = job.results
    save(
        job,
        STAMP,
        fig20_setup=fig20_setup(job.settings),
        fig21_edge_points=fig21_edge_points(results),
    )


if __name__ == "__main__":
    run_job(main)
