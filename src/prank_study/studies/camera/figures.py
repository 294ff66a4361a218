"""Figures 20 to 27."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from prank.display.plots import (
    FLOOR,
    KEPT,
    VALUES,
    legend_below,
    line_style,
    panels,
    plot_magnitudes,
)

from ...datasets.modal.figures import mode_shapes
from ...outputs.drawing import draw, first_and_last_prf, scree_and_zoom
from ...outputs.folder import Results
from ...running.job import Job

AXES = {"xlabel": "Frequency [Hz]", "ylabel": "Receptance [m/N]"}
SYNTHESES = {"accelerometer-raw": VALUES, "filtered-raw": KEPT, "filtered-filtered": FLOOR}


def at_accelerometer(results: Results) -> tuple[int, np.ndarray]:
    """The camera's response at the accelerometer nearest to `point`, and its receptance."""
    point = results.settings["modal"].get("point", 1)
    nearest = np.abs(np.array(results.settings["sensors"]["columns"]) - point).argmin()
    sensor = results["accelerometer"]
    omega = 2 * np.pi * np.maximum(sensor.abscissa, sensor.step)
    return point - 1, -sensor.data[nearest, 0] / omega**2


def _plot_comparison(axes: Axes, results: Results, *names: str) -> None:
    (point, sensor), hertz = at_accelerometer(results), results["noisy"].abscissa
    plot_magnitudes(axes, hertz, results.response((point, 0), *names))
    axes.plot(hertz, np.abs(sensor), **line_style("reference", label="Accelerometer"))
    axes.set(**AXES, ylim=(np.abs(sensor).min() / 10, 3 * np.abs(sensor[hertz > 100]).max()))


def fig20_setup(results: Results) -> Figure:
    figure, axes = panels(height=2.6)
    beam, lens = results.settings["beam"], results.settings["lens"]
    length, height, _ = 1e3 * np.array(beam["size"])
    axes.add_patch(Rectangle((0, 0), length, height, fc="0.15", label="Beam with stripes"))
    axes.hlines(height * np.array([0.17, 0.5, 0.83]), 0, length, "w", lw=2.5)
    for x in (-10, length - 15):
        axes.add_patch(Rectangle((x, -25), 25, 25, fc="0.85", hatch="...", ec="0.5", label="Foam"))
    sensors = length * np.array(results.settings["sensors"]["columns"]) / lens["columns"]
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


def fig22_e15_prf(results: Results) -> Figure:
    return scree_and_zoom(results.stages("hip")["prf"][0], "m/N")


def fig23_e15_hankel(results: Results) -> Figure:
    return first_and_last_prf(results.stages("hip")["hankel"], "m/N")


def fig24_all_frfs(results: Results) -> Figure:
    figure, pair = panels(1, 2, 4.4, sharey=True)
    for axes, name, title in zip(pair, ("noisy", "hip"), ("Camera", "After HiP"), strict=True):
        frfs = np.abs(results[name].data[::20, 0].T)
        axes.semilogy(
            results[name].abscissa, frfs, **line_style(name, linewidth=0.3, rasterized=True)
        )
        axes.set(**AXES, title=title)
    pair[0].set_ylim(1e-11, 1e-3)
    return figure


def fig25_against_accelerometer(results: Results) -> Figure:
    figure, axes = panels(height=4.5)
    _plot_comparison(axes, results, "noisy", "hip")
    legend_below(figure)
    return figure


def fig26_mode_shapes(results: Results) -> Figure:
    return mode_shapes(results, results.arrays("true_modes")["shapes"])


def fig26_shapes_after_adaptive(results: Results) -> Figure:
    return mode_shapes(results, results.arrays("true_modes")["shapes"], "adaptive")


def fig27_synthesis(results: Results) -> Figure:
    figure, axes = panels(height=5)
    _plot_comparison(axes, results, "hip")
    found = results.arrays("modal")
    for place, (route, colour) in enumerate(SYNTHESES.items()):
        synthesis = np.where(
            found[f"{route}/synthesis"], np.abs(found[f"{route}/synthesis"]), np.nan
        )
        axes.plot(
            results["noisy"].abscissa,
            synthesis,
            ls=(3 * place, (3, 6)),  # each fills the gaps of the others where they coincide
            c=colour,
            lw=1.5,
            zorder=4,
            label=f"Synthesis: {route}",
        )
    legend_below(figure)
    return figure


def draw_figures(job: Job) -> None:
    draw(job, globals(), "Simulated beam and camera")
