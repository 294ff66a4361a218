"""The stabilisation diagram and the mode shapes."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...data import Dataset
from ...modal import Modes, hertz, real_shape
from .style import FLOOR, KEPT, VALUES, legend_below, plain, styled

MOST_SHAPES, COLUMNS = 12, 4


def plot_stabilisation(
    axes: Axes,
    dataset: Dataset,
    diagram: np.ndarray,
    orders: np.ndarray,
    poles: np.ndarray,
    doubtful: np.ndarray,
) -> None:
    """Plot LSCF's poles `diagram` at their `orders`, the chosen `poles`, and the mean size."""
    axes.plot(hertz(diagram), orders, ".", c=VALUES, ms=3, label="Damped pole")
    for chosen, colour, label in ((~doubtful, FLOOR, "Mode"), (doubtful, KEPT, "Doubtful mode")):
        if chosen.any():
            places, full_height = hertz(poles[chosen]), axes.get_xaxis_transform()
            axes.vlines(places, 0, 1, colour, lw=3, alpha=0.5, transform=full_height, label=label)
    axes.set_ylabel("Model order")
    mean, twin = np.abs(dataset.data).mean(axis=(0, 1)), axes.twinx()
    shown = np.where((mean > 0) & (dataset.abscissa > 0), mean, np.nan)
    twin.plot(dataset.abscissa, shown, c="0.55", lw=0.7, label="Mean magnitude")
    twin.set_yscale("log" if mean.any() else "linear")
    twin.set_ylabel(f"[{plain(dataset.unit(0, 0)) or 'data unit'}]")
    twin.spines["top"].set_visible(False)


def modes_overview(modes: Modes) -> Figure:
    """Draw the diagram, and below it the shapes of the first modes that are not doubtful."""
    has_shapes = len(modes.labels) > 1
    shown = np.flatnonzero(~modes.doubtful)[: MOST_SHAPES if has_shapes else 0]
    rows = -(-len(shown) // COLUMNS)
    figure = Figure(figsize=(10, 3.8 + 1.7 * rows), dpi=130, layout="constrained")
    grid = figure.add_gridspec(rows + 1, COLUMNS, height_ratios=[2.2, *[1] * rows])
    top, found = styled(figure.add_subplot(grid[0, :])), modes.candidates
    plot_stabilisation(top, modes.dataset, found.diagram, found.orders, modes.poles, modes.doubtful)
    top.set(xlabel=modes.dataset.axis_title, title=f"Modes of the {plain(modes.source)} FRFs")
    legend_below(figure)
    for place, k in enumerate(shown):
        axes = styled(figure.add_subplot(grid[1 + place // COLUMNS, place % COLUMNS]))
        shape = real_shape(modes.shapes[:, k])
        axes.plot(np.arange(len(shape)) + 1, shape, ".-", c=VALUES, lw=0.8, ms=3)
        axes.set_title(f"{k + 1}: {modes.frequency[k]:.5g} {modes.dataset.axis_unit}", fontsize=10)
        if place + COLUMNS >= len(shown):
            axes.set_xlabel("DoF number")
        if place % COLUMNS == 0:
            axes.set_ylabel("Shape [1/√kg]" if modes.scaling == "mass" else "Shape [–]")
    return figure
