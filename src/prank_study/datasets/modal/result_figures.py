"""The modes of the last route: their synthesis against the data, their MAC, and their shapes."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from prank import Dataset
from prank.display.plots import (
    SERIES,
    legend_below,
    panels,
    plain,
    plot_magnitudes,
    plot_phases,
    sample_pairs,
)
from prank.modal import (
    Geometry,
    band_around,
    band_of,
    by_node,
    geometry_of,
    hertz,
    lsfd,
    mac,
    real_shape,
    shape_channels,
)

from ...outputs.folder import Results
from .routes import ROUTES, Mode, numbered_modes

MOST_DRAWN = 12
DEFLECTION = 0.12  # of the structure's size


def _modes(results: Results) -> dict[int, Mode]:
    found = results.arrays("modal")
    modes = numbered_modes(found, list(found["expected"]))[ROUTES[-1]]
    return {number: mode for number, mode in enumerate(modes, 1) if mode}


def modes_synthesis(results: Results) -> Figure:
    raw, method = results["noisy"], results.modal_method
    settings, found = results.settings["modal"], results.arrays("modal")
    poles, mirrored = found["filtered/poles"], bool(found.get("filtered/mirrored"))
    band = band_around(poles, band_of(raw, settings.get("band")))
    fit = lsfd(results[method], poles, band, settings.get("form"), mirrored)[2]
    pairs = sample_pairs(raw, 3)
    figure, grid = panels(len(pairs), 2, 1.2 + 2.3 * len(pairs), sharex=True, squeeze=False)
    for (left, right), pair in zip(grid, pairs, strict=True):
        series = results.response(pair, "noisy", method) | {"modal": fit[pair]}
        plot_magnitudes(left, raw.abscissa, series)
        plot_phases(right, raw.abscissa, series)
        left.set_title(plain(raw.label(*pair)), loc="left", fontsize=10)
        left.set_ylabel(f"Magnitude\n[{plain(raw.unit(*pair)) or 'unit not given'}]")
    for axes in grid[-1]:
        axes.set_xlabel(raw.axis_title)
    legend_below(figure)
    return figure


def modes_mac(results: Results) -> Figure:
    modes = _modes(results)
    figure, axes = panels(height=min(3 + 0.22 * len(modes), 9))
    values = np.array([[mac(a.shape, b.shape) for b in modes.values()] for a in modes.values()])
    image = axes.imshow(values if modes else [[np.nan]], cmap="Blues", vmin=0, vmax=1)
    names = [f"{number}: {hertz(np.array(mode.pole)):.4g} Hz" for number, mode in modes.items()]
    axes.set_xticks(range(len(modes)), list(map(str, modes)), fontsize=8)
    axes.set_yticks(range(len(modes)), names, fontsize=8)
    axes.set(xlabel="Mode", title="" if modes else "No mode was found")
    axes.grid(False)
    figure.colorbar(image, label="MAC [–]")
    return figure


def modes_on_structure(results: Results) -> Figure:
    """The best supported modes that are not doubtful: on their coordinates, or else by DoF."""
    dataset, modes = results["noisy"], _modes(results)
    sure = [number for number, mode in modes.items() if not mode.doubt]
    shown = sorted(sorted(sure, key=lambda number: -modes[number].support)[:MOST_DRAWN])
    geometry, colour = geometry_of(dataset), SERIES[results.modal_method][1]
    channels = shape_channels(dataset)
    known = sum(each.node in geometry.nodes for each in channels) > len(channels) / 2
    rows, columns = max(-(-len(shown) // 3), 1), min(max(len(shown), 1), 3)
    figure, grid = panels(rows, columns, 1 + 2.3 * rows, squeeze=False)
    for axes, number in zip(grid.flat, shown, strict=False):
        shape = real_shape(modes[number].shape)
        axes.set_title(f"{number}: {hertz(np.array(modes[number].pole)):.5g} Hz", fontsize=10)
        if known:
            _draw_deflected(axes, geometry, dataset, shape, colour)
        else:
            axes.plot(shape, ".-", c=colour, lw=0.8, label="Shape")
            ticks = range(0, len(shape), len(shape) // 9 + 1)
            axes.set_xticks(
                ticks, [plain(channels[k].label[:14]) for k in ticks], rotation=60, fontsize=7
            )
            axes.set(xlabel="DoF", ylabel="Shape [–]")
    for axes in grid.flat[len(shown) :]:
        axes.set_axis_off()
    legend_below(figure)
    return figure


def _draw_deflected(
    axes: Axes, geometry: Geometry, dataset: Dataset, shape: np.ndarray, colour: str
) -> None:
    rest, index = (
        np.array(list(geometry.nodes.values())),
        {n: k for k, n in enumerate(geometry.nodes)},
    )
    moving = {node: values[:3].real for node, values in by_node(dataset, shape).items()}
    motion = np.array([moving.get(node, np.zeros(3)) for node in geometry.nodes])
    moved = rest + DEFLECTION * np.ptp(rest, axis=0).max() * motion / (np.abs(motion).max() or 1)
    # The longest direction lies across, and a third one is drawn at a slant.
    across, up, depth = np.argsort(-np.ptp(rest, axis=0) - 1e-6 * np.ptp(moved, axis=0))
    slanted = np.ptp(moved[:, depth]) > 0
    if "pixels" in dataset.metadata:
        across, up = 0, 1
        axes.invert_yaxis()
    ends = np.array([(index[a], index[b], 0) for a, b in geometry.lines], int).reshape(-1, 3)
    for points, label, tint in (
        (rest, "At rest", "0.7"),
        (moved, "Deflected, not to scale", colour),
    ):
        flat = points[:, [across, up]] + slanted * points[:, [depth]] * [0.45, 0.75]
        traces = flat[ends] * np.array([1, 1, np.nan])[:, None]
        axes.plot(*traces.reshape(-1, 2).T, c=tint, lw=0.9)
        axes.plot(*flat.T, ".", c=tint, ms=3 if len(flat) < 100 else 0.5, label=label)
    unit, names = geometry.unit, "XYZ"
    axes.set(
        xlabel=f"{names[across]} [{unit}]",
        ylabel=f"{names[up]} [{unit}]" + (f"\n{names[depth]} at a slant" if slanted else ""),
    )
    axes.set_aspect("equal", "datalim")
