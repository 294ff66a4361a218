"""Figures 14 to 19."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

import prank
from prank.display.plots import (
    KEPT,
    VALUES,
    legend_below,
    line_style,
    panels,
    plot_magnitudes,
    plot_phases,
)

from ...outputs.drawing import draw, first_and_last_prf, scree_and_zoom, scree_pair
from ...outputs.folder import Results
from ...running.job import Job

UNIT = "m/(N s²)"


def _typical_pair(results: Results) -> tuple[int, int]:
    """The FRF with the median noisy consistency, so no filter's result picks it."""
    truth, noisy = results["reference"], results["noisy"]
    ordered = sorted(truth.pairs, key=lambda p: prank.consistency(truth.data[p], noisy.data[p]))
    return ordered[len(ordered) // 2]


def _bode(results: Results, *names: str) -> Figure:
    figure, (top, bottom) = panels(2, 1, 7, sharex=True, height_ratios=[2, 1])
    pair, truth = _typical_pair(results), results["reference"]
    plot_magnitudes(top, truth.abscissa, results.response(pair, *names))
    plot_phases(bottom, truth.abscissa, results.response(pair, *names))
    top.set(ylabel=f"Accelerance [{UNIT}]", title=truth.label(*pair))
    bottom.set_xlabel("Frequency [Hz]")
    return figure


def fig14_structure(results: Results) -> Figure:
    figure, views = panels(2, 2, 4.4, width_ratios=[3.2, 1])
    settings = results.settings
    size, sensors = 1e3 * np.array(settings["size"]), 1e3 * np.array(settings["sensors"])
    for row, across in zip(views, (1, 2), strict=True):
        for axes, reach in zip(row, (size[0] + 25, 0.14 * size[0]), strict=True):
            axes.add_patch(Rectangle((0, 0), size[0], size[across], fc="0.92", ec="0.3"))
            axes.plot(*sensors[:, [0, across]].T, "s", c=VALUES, ms=6, label="Triaxial sensor")
            for impact in settings["impacts"]:
                spot, (sign, way) = 1e3 * np.array(impact["at"])[[0, across]], impact["direction"]
                push = float(f"{sign}1") * np.array([way == "x", way == "xyz"[across]])
                if push.any():
                    arrow = {"arrowstyle": "->", "color": KEPT, "shrinkA": 0}
                    axes.annotate("", spot, spot - push * [0.03 * reach + 8, 9], arrowprops=arrow)
                else:
                    axes.plot(*spot, "x", c=KEPT, label="Impact along the line of sight")
            axes.plot([], [], marker=r"$\rightarrow$", ms=12, ls="", c=KEPT, label="Impact")
            axes.set(xlim=(-0.03 * reach - 12, reach), ylim=(-12, size[across] + 12))
            axes.set(xlabel="x [mm]", ylabel=f"{'xyz'[across]} [mm]")
    views[0, 0].set_title("From above and from the side; widths are stretched")
    views[0, 1].set_title("The cluster")
    legend_below(figure)
    return figure


def fig15_e15_prf(results: Results) -> Figure:
    return scree_and_zoom(results.stages("hip")["prf"][0], UNIT)


def fig16_e15_hankel_ph(results: Results) -> Figure:
    selections, dataset = results.stages("ph")["hankel"], results["noisy"]
    shown = {dataset.labels[k]: selections[k] for k in (0, -1)}
    return scree_pair(shown, UNIT)


def fig17_e15_hankel_hip(results: Results) -> Figure:
    return first_and_last_prf(results.stages("hip")["hankel"], UNIT)


def fig18_filters(results: Results) -> Figure:
    figure = _bode(results, "reference", "noisy", "prf", "hankel", "ph", "hip")
    legend_below(figure)
    return figure


def fig19_band(results: Results) -> Figure:
    figure, band = _bode(results, "reference", "noisy", "hip"), results["hip_band"]
    frf, low, high = band.data[_typical_pair(results)], *band.abscissa[[0, -1]]
    style = line_style(
        "hip",
        label=f"HiP on {low:g} to {high:g} Hz only",
        color=KEPT,
        linestyle=(0, (2, 4)),
        linewidth=2,
        zorder=4,
    )
    for axes, values in zip(figure.axes, (np.abs(frf), np.angle(frf, deg=True)), strict=True):
        axes.plot(band.abscissa, values, **style)
        axes.set_xlim(low, high)
    legend_below(figure)
    return figure


def draw_figures(job: Job) -> None:
    draw(job, globals(), "Simulated stand-in for the paper's aluminium profile")
