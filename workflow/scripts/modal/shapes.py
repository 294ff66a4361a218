"""The mode shapes on each route."""

import numpy as np
from matplotlib.figure import Figure

from prank.display.plots import SERIES, legend_below, panels
from prank.modal import real_shape
from workflow.scripts.modal.routes import distinct_routes, numbered_modes

MISSED = "#D55E00"


def mode_shapes(found: dict[str, np.ndarray], truth: np.ndarray | None = None) -> Figure:
    """Draw a row per mode and a column per route, from the arrays of a modal.npz."""
    method, every = str(found["method"]), numbered_modes(found, list(found["expected"]))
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
            if not mode:  # the truth alone would look like a perfect match
                axes.text(
                    0.5,
                    0.5,
                    "Not found",
                    c=MISSED,
                    ha="center",
                    va="center",
                    transform=axes.transAxes,
                )
                continue
            if truth is not None:
                axes.plot(
                    np.arange(len(truth)) + 1,
                    _unit_size(truth[:, k]),
                    "k",
                    lw=0.9,
                    zorder=3,
                    label="Truth",
                )
            shape = _unit_size(real_shape(mode.shape))
            guide = guides.setdefault(k, shape if truth is None else truth[:, k])  # for the sign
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
