"""Stabilisation diagrams and mode shapes."""

import numpy as np
from matplotlib.figure import Figure

from prank.display.plots import SERIES, legend_below, panels, plot_stabilisation
from prank.modal import real_shape

from ...outputs.drawing import draw
from ...outputs.folder import Results
from ...running.job import Job
from .result_figures import modes_mac, modes_on_structure, modes_synthesis
from .routes import RAW, distinct_routes, numbered_modes
from .stored import stored_modes


def stabilisation(results: Results) -> Figure:
    found = results.arrays("modal")
    sources = [name for name in ("raw", "accelerometer", "filtered") if f"{name}/poles" in found]
    if results.modal_method == RAW:
        sources.remove("filtered")
    figure, grid = panels(len(sources), 1, 1 + 2.8 * len(sources), sharex=True, squeeze=False)
    for axes, source in zip(grid[:, 0], sources, strict=True):
        plot_stabilisation(axes, stored_modes(results, source))
        if source == "accelerometer":
            axes.title.set_text(f"{axes.get_title()} from the accelerometers")
        axes.label_outer()
    legend_below(figure)
    return figure


def mode_shapes(results: Results, truth: np.ndarray | None = None, method: str = "") -> Figure:
    """A row per mode and a column per route.

    `method` names a further filter, whose modes were stored beside those of the study's own.
    """
    found = results.arrays(f"modal_{method}" if method else "modal")
    method, every = method or results.modal_method, numbered_modes(found, list(found["expected"]))
    routes = {route: every[route] for route in distinct_routes(list(every), method)}
    rows = max(len(found["expected"]), 1)
    figure, grid = panels(
        rows, len(routes), 1.4 + 1.25 * rows, sharex=True, sharey=True, squeeze=False
    )
    guides: dict[int, np.ndarray] = {}
    for column, (route, modes) in zip(grid.T, routes.items(), strict=True):
        colour = SERIES[method][1] if route.endswith("filtered") else "0.55"
        for k, (axes, mode) in enumerate(zip(column, modes, strict=False)):
            title = f"{abs(mode.pole) / 2 / np.pi:.5g} Hz" if mode else "missing"
            doubt = ", doubtful" if mode and mode.doubt else ""
            axes.set_title(f"{k + 1}: {title}{doubt}", fontsize=9)
            if truth is not None:
                axes.plot(
                    np.arange(len(truth)) + 1,
                    _unit_size(truth[:, k]),
                    "k",
                    lw=0.9,
                    zorder=3,
                    label="Truth",
                )
            if mode:
                shape = _unit_size(real_shape(mode.shape))
                guide = guides.setdefault(
                    k, shape if truth is None else truth[:, k]
                )  # for the sign
                label = f"Shape from {route.split('-')[1]} FRFs"
                style = ".-" if len(shape) < 50 else "-"
                axes.plot(
                    np.arange(len(shape)) + 1,
                    np.copysign(1, shape @ guide) * shape,
                    style,
                    c=colour,
                    lw=0.8,
                    label=label,
                )
        heading = "Poles: {}\nShapes: {}".format(*route.split("-"))
        column[0].annotate(
            heading, (0.5, 1), (0, 22), "axes fraction", "offset points", ha="center"
        )
        column[-1].set_xlabel("DoF number")
    figure.supylabel("Mode shape, scaled to an rms of 1 [–]", fontsize=10)
    legend_below(figure)
    return figure


def _unit_size(shape: np.ndarray) -> np.ndarray:
    return shape / (np.sqrt(np.mean(shape**2)) or 1)


def draw_figures(job: Job) -> None:
    figures = (stabilisation, mode_shapes, modes_synthesis, modes_mac, modes_on_structure)
    draw(job, {each.__name__: each for each in figures})
