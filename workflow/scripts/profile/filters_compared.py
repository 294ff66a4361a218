"""Figures 18 and 19: the filters on a typical FRF, and HiP on a part of the band."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import prank
from prank.display.plots import KEPT, legend_below, line_style, panels, plot_magnitudes, plot_phases
from workflow.scripts.common.drawing import save
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import response
from workflow.scripts.profile.system import STAMP, UNIT


def _typical_pair(results: Mapping[str, Any]) -> tuple[int, int]:
    """The FRF with the median noisy consistency, so no filter's result picks it."""
    truth, noisy = results["reference"], results["noisy"]
    ordered = sorted(truth.pairs, key=lambda p: prank.consistency(truth.data[p], noisy.data[p]))
    return ordered[len(ordered) // 2]


def bode(results: Mapping[str, Any], *names: str) -> Figure:
    """Draw a typical FRF of the reference, of the noisy data, and after these filters."""
    names = "reference", "noisy", *names
    figure, (top, bottom) = panels(2, 1, 7, sharex=True, height_ratios=[2, 1])
    pair, truth = _typical_pair(results), results["reference"]
    plot_magnitudes(top, truth.abscissa, response(results, pair, *names))
    plot_phases(bottom, truth.abscissa, response(results, pair, *names))
    top.set(ylabel=f"Accelerance [{UNIT}]", title=truth.label(*pair))
    bottom.set_xlabel("Frequency [Hz]")
    legend_below(figure)
    return figure


def fig19_band(results: Mapping[str, Any]) -> Figure:
    figure, band = bode(results, "hip"), results["hip_band"]
    frf, (low, high) = band.data[_typical_pair(results)], band.abscissa[[0, -1]]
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
    figure.legends.clear()
    legend_below(figure)
    return figure


def main(job: Job) -> None:
    all_four = bode(job.results, "prf", "hankel", "ph", "hip")
    save(job, STAMP, fig18_filters=all_four, fig19_band=fig19_band(job.results))


if __name__ == "__main__":
    run_job(main)
