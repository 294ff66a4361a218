"""The stabilisation diagram, the mode shapes and their MAC matrix."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from ...data import Dataset
from ...modal import FoundModes, hertz, mac
from ..scene import Scene, describe_source, mode_marks, mode_names, scene_of
from .frames import plot_frame
from .style import FLOOR, KEPT, VALUES, legend_below, panels, plain, styled

MODE_COLOURS = {
    "pole": VALUES,
    "shape": VALUES,
    "doubtful": KEPT,
    "rest": "#B8B8B8",
    "unexplained": "#DDAA33",
}
COLUMNS = 3
STABLE = 0.5  # of the model orders; a pole in more of them draws the eye
DIAGRAM_HEIGHT, SHAPE_HEIGHT = 3.6, 1.7  # inches
MOST_NUMBERED = 30  # modes, beyond which the MAC's cells are too small to hold all their values
NOTABLE_MAC = 0.3  # from this value on, such a cell still shows its percent


def mean_magnitude(dataset: Dataset) -> tuple[np.ndarray, str]:
    """Return the mean size of the FRFs (lines,), which is 0 at 0 Hz, and its axis's title."""
    mean = np.abs(dataset.data).mean(axis=(0, 1)) * (dataset.abscissa > 0)
    units = set(dataset.units)
    unit = "mixed units" if len(units) > 1 else units.pop() or "unit not given"
    return mean, f"Mean magnitude [{unit}]"


def plot_unexplained(axes: Axes, modes: FoundModes) -> None:
    colour = MODE_COLOURS["unexplained"]
    for low, high in modes.unexplained:
        axes.axvspan(low, high, color=colour, alpha=0.25, lw=0, zorder=0, label="Unexplained band")


def plot_stabilisation(axes: Axes, modes: FoundModes) -> None:
    """Plot LSCF's poles at their orders, the modes, the unexplained bands, and the mean size."""
    found, doubtful, full_height = modes.candidates, modes.doubtful, axes.get_xaxis_transform()
    axes.plot(hertz(found.diagram), found.orders, ".", c=VALUES, ms=3, label="Damped pole")
    for chosen, colour, label in ((~doubtful, FLOOR, "Mode"), (doubtful, KEPT, "Doubtful mode")):
        if chosen.any():
            places = modes.frequency[chosen]
            axes.vlines(places, 0, 1, colour, lw=3, alpha=0.5, transform=full_height, label=label)
    is_left = (found.stability > STABLE) & ~np.isin(found.poles, modes.lscf_poles)
    if is_left.any():
        places, label = hertz(found.poles[is_left]), "Stable, but rejected or not named"
        axes.vlines(places, 0, 1, "0.55", ":", transform=full_height, label=label)
    for k, (mark, place) in enumerate(zip(mode_marks(modes), modes.frequency, strict=True)):
        above = (0, 2 + 8 * (k % 3))
        axes.annotate(mark, (place, 1), above, full_height, "offset points", ha="center", size=7)
    plot_unexplained(axes, modes)
    axes.set_title(plain(describe_source(modes)), pad=28)
    axes.set(xlabel=modes.dataset.axis_title, ylabel="Model order")
    (mean, title), twin = mean_magnitude(modes.dataset), axes.twinx()
    shown = np.where(mean > 0, mean, np.nan)
    twin.plot(modes.dataset.abscissa, shown, c="0.55", lw=0.7, label="Mean magnitude, raw")
    twin.set(yscale="log" if mean.any() else "linear", ylabel=plain(title))
    twin.spines["top"].set_visible(False)


def modes_figure(modes: FoundModes, diagram: bool = True) -> Figure:
    """Draw the shape of every mode, below the stabilisation `diagram` if that is wanted."""
    count = len(modes) if len(modes.labels) > 1 else 0
    heights = [DIAGRAM_HEIGHT] if diagram else []
    heights += [SHAPE_HEIGHT] * -(-count // COLUMNS)
    figure, top = panels(height=0.9 + sum(heights))
    grid = figure.add_gridspec(len(heights) or 1, 1, height_ratios=heights or None)
    top.remove()
    if diagram:
        plot_stabilisation(styled(figure.add_subplot(grid[0])), modes)
    if count:
        scene = scene_of(modes)
        cells = grid[int(diagram) :].subgridspec(-(-count // COLUMNS), COLUMNS)
        for k, name in enumerate(mode_names(modes)):
            axes = figure.add_subplot(cells[k])
            if scene.corners is not None:
                (left, upper), (right, bottom) = scene.corners @ scene.view[:2].T
                plot_frame(axes, modes.dataset, (left, right, bottom, upper), alpha=0.35)
            _plot_shape(axes, scene, k, modes.doubtful[k])
            axes.set_title(name, fontsize=10)
            if not scene.is_spatial:
                _label_dofs(axes, modes, is_last_row=k + COLUMNS >= count)
    elif not diagram:
        figure.text(0.5, 0.5, "There is no shape to draw.", ha="center")
    legend_below(figure)
    if count:
        title = textwrap.fill(plain(scene.caption), 130)
        figure.legends[0].set_title(title, FontProperties(size=9))
    return figure


def _plot_shape(axes: Axes, scene: Scene, mode: int, doubtful: bool) -> None:
    moved = scene.rest + (scene.motion[mode] * np.exp(1j * scene.phases[mode])).real
    kind, label = ("doubtful", "Doubtful shape (?)") if doubtful else ("shape", "Shape")
    for points, colour, name in ((scene.rest, "rest", "At rest"), (moved, kind, label)):
        flat = points @ scene.view[:2].T
        gaps = np.full((len(scene.lines), 1, 2), np.nan)
        traces = np.hstack([flat[scene.lines], gaps]).reshape(-1, 2)
        axes.plot(*traces.T, c=MODE_COLOURS[colour], lw=0.8, label=name)
        axes.plot(*flat.T, ".", c=MODE_COLOURS[colour], ms=3 if len(flat) < 100 else 0.5)
    if scene.is_spatial:
        axes.set_aspect("equal", "datalim")
        axes.set_axis_off()
        if mode == 0:
            _plot_directions(axes, scene.view)


def _plot_directions(axes: Axes, view: np.ndarray) -> None:
    """Show where X, Y and Z point, beside the lower left corner."""
    line = {"arrowstyle": "-", "lw": 0.7, "shrinkA": 0, "shrinkB": 0}
    for name, way in zip("XYZ", view[:2].T, strict=True):
        if np.hypot(*way) > 0.2:  # or else it points at the reader
            place = ((0, 0.1), 22 * way, "axes fraction", "offset points")
            axes.annotate(name, *place, line, ha="center", va="center", size=8)


def _label_dofs(axes: Axes, modes: FoundModes, is_last_row: bool) -> None:
    styled(axes).set_ylabel("Shape [1/√kg]" if modes.scaling == "mass" else "Shape [–]")
    ticks = range(0, len(modes.labels), -(-len(modes.labels) // 9))
    names = [plain(modes.labels[k][-14:]) if is_last_row else "" for k in ticks]
    axes.set_xticks(ticks, names, rotation=60, fontsize=7)
    if is_last_row:
        axes.set_xlabel("DoF")


def mac_figure(modes: FoundModes) -> Figure:
    """Draw the MAC between the shapes, with its values."""
    figure, axes = panels(height=min(3 + 0.3 * len(modes), 9))
    values, is_small = mac(modes, modes), len(modes) <= MOST_NUMBERED
    image = axes.imshow(values if len(modes) else [[np.nan]], cmap="Blues", vmin=0, vmax=1)
    size = min(8, 150 / max(len(modes), 1) if is_small else 260 / len(modes))
    for row, column in np.argwhere(values >= (0 if is_small else NOTABLE_MAC)):
        value = values[row, column]
        text, colour = f"{value:.2f}" if is_small else f"{value:.0%}"[:-1], "wk"[int(value < 0.55)]
        axes.text(column, row, text, c=colour, ha="center", va="center", size=size, in_layout=False)
    axes.set_xticks(range(len(modes)), mode_marks(modes), fontsize=size + 1)
    axes.set_yticks(range(len(modes)), mode_names(modes), fontsize=size + 1)
    doubt = " (? marks a doubtful one)" if modes.doubtful.any() else ""
    axes.set(xlabel=f"Mode{doubt}", title="" if len(modes) else "No mode was found")
    axes.grid(False)
    figure.colorbar(image, label="MAC [–]" if is_small else "MAC [–]; the numbers are percent")
    return figure
