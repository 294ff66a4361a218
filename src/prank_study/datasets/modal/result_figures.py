"""The modes of the last route: their synthesis against the data, their MAC, and their shapes."""

from matplotlib.figure import Figure

from prank.display.plots import (
    legend_below,
    mac_figure,
    modes_figure,
    panels,
    plain,
    plot_magnitudes,
    plot_phases,
    plot_unexplained,
    sample_pairs,
)

from ...outputs.folder import Results
from .stored import stored_modes


def modes_synthesis(results: Results) -> Figure:
    raw, method, modes = results["noisy"], results.modal_method, stored_modes(results)
    pairs = sample_pairs(raw, 3)
    figure, grid = panels(len(pairs), 2, 1.2 + 2.3 * len(pairs), sharex=True, squeeze=False)
    for (left, right), pair in zip(grid, pairs, strict=True):
        series = results.response(pair, "noisy", method) | {"modal": modes.synthesis[pair]}
        plot_magnitudes(left, raw.abscissa, series)
        plot_phases(right, raw.abscissa, series)
        plot_unexplained(left, modes)
        left.set_title(plain(raw.label(*pair)), loc="left", fontsize=10)
        left.set_ylabel(f"Magnitude\n[{plain(raw.unit(*pair)) or 'unit not given'}]")
    for axes in grid[-1]:
        axes.set_xlabel(raw.axis_title)
    legend_below(figure)
    return figure


def modes_mac(results: Results) -> Figure:
    return mac_figure(stored_modes(results))


def modes_on_structure(results: Results) -> Figure:
    return modes_figure(stored_modes(results), diagram=False)
