"""The camera's FRF beside that of an accelerometer."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from prank.display.plots import FLOOR, KEPT, VALUES, line_style, plot_magnitudes
from workflow.scripts.common.results import Settings, response

AXES = {"xlabel": "Frequency [Hz]", "ylabel": "Receptance [m/N]"}
SYNTHESES = {"accelerometer-raw": VALUES, "filtered-raw": KEPT, "filtered-filtered": FLOOR}


def at_accelerometer(results: Mapping[str, Any], settings: Settings) -> tuple[int, np.ndarray]:
    """The camera's response at the accelerometer nearest to `point`, and its receptance."""
    point = settings["point"]
    nearest = np.abs(np.array(settings["sensor_columns"]) - point).argmin()
    sensor = results["accelerometer"]
    omega = 2 * np.pi * np.maximum(sensor.abscissa, sensor.step)
    return point - 1, -sensor.data[nearest, 0] / omega**2


def plot_comparison(
    axes: Axes, results: Mapping[str, Any], settings: Settings, *names: str
) -> None:
    (point, sensor), hertz = at_accelerometer(results, settings), results["noisy"].abscissa
    plot_magnitudes(axes, hertz, response(results, (point, 0), *names))
    axes.plot(hertz, np.abs(sensor), **line_style("reference", label="Accelerometer"))
    axes.set(**AXES, ylim=(np.abs(sensor).min() / 10, 3 * np.abs(sensor[hertz > 100]).max()))
