"""What the figures of the chain share. `results` has datasets or results by their names."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from prank import Dataset
from prank.display.plots import legend_below, panels, plot_magnitudes
from workflow.scripts.common.results import response
from workflow.scripts.four_dof.system import Y21

STAMP, OMEGA = "Simulated 4-DoF system", "Frequency [rad/s]"
PRANK = ("hp", "ph", "hip")


def times_of(frfs: Dataset) -> np.ndarray:
    samples = 2 * len(frfs.abscissa) - 1
    return np.arange(samples) / (samples * frfs.step)


def plot_y21(axes: Axes, results: Mapping[str, Any], *names: str) -> None:
    plot_magnitudes(axes, 2 * np.pi * results["noisy"].abscissa, response(results, Y21, *names))
    axes.set(xlabel=OMEGA, ylabel="|Y₂₁| [m/N]", ylim=(1e-3, None))


def compared(results: Mapping[str, Any], *names: str) -> Figure:
    """Draw Y₂₁ of the reference, of the noisy data, and after the filters of these `names`."""
    figure, axes = panels(height=4.5)
    plot_y21(axes, results, "reference", "noisy", *names)
    legend_below(figure)
    return figure
