"""Figures 3 to 13."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

import prank
from prank.core import to_time
from prank.display.plots import (
    FLOOR,
    KEPT,
    VALUES,
    legend_below,
    line_style,
    panels,
    plot_magnitudes,
    plot_scree,
)

from ...outputs.drawing import draw
from ...outputs.folder import Results
from ...running.job import Job
from .phase_figures import fig12_phase, fig13_imaginary_part
from .system import Y21

OMEGA = "Frequency [rad/s]"
PRANK = ("hp", "ph", "hip")


def _omega(results: Results) -> np.ndarray:
    return 2 * np.pi * results["noisy"].abscissa


def _time(results: Results) -> np.ndarray:
    samples = 2 * len(results["noisy"].abscissa) - 1
    return np.arange(samples) / (samples * results["noisy"].step)


def _plot_y21(axes: Axes, results: Results, *names: str) -> None:
    plot_magnitudes(axes, _omega(results), results.response(Y21, *names))
    axes.set(xlabel=OMEGA, ylabel="|Y₂₁| [m/N]", ylim=(1e-3, None))


def _comparison(results: Results, *names: str) -> Figure:
    figure, axes = panels(height=4.5)
    _plot_y21(axes, results, *names)
    legend_below(figure)
    return figure


def fig03_hankel_snapshots(results: Results) -> Figure:
    figure, axes = panels()
    irf, time = to_time(results["reference"].data[Y21]), _time(results)
    irf *= np.sqrt(2 * len(irf)) * results["noisy"].step  # from energy-preserving to physical
    axes.plot(time, irf, **line_style("reference", label="Impulse response", linewidth=0.5))
    window, top = (len(irf) + 1) // 2, np.abs(irf).max()
    for row, colour in enumerate((VALUES, FLOOR, KEPT)):
        first = row * (window - 1) // 2
        span, height = time[[first, first + window - 1]], top * (1.5 - 0.17 * row)
        axes.plot(span, [height] * 2, "|-", c=colour, lw=2, ms=10, label=f"Column {first + 1}")
    axes.set(xlabel="Time [s]", ylabel="h₂₁ [m/(N s)]")
    legend_below(figure)
    return figure


def fig04_system(results: Results) -> Figure:
    figure, axes = panels(height=2.6)
    axes.add_patch(Rectangle((-0.25, -0.8), 0.25, 1.6, hatch="////", fill=False))
    for dof in range(4):
        x, index = 2.5 * dof, "₁₂₃₄"[dof]
        zigzag = 0.3 + 0.13 * np.array([0, 0, 1, -1, 1, -1, 1, -1, 0, 0])
        axes.plot(x + np.array([0, *np.linspace(0.3, 1.2, 8), 1.5]), zigzag, "k")
        axes.plot(x + np.array([1, 0.55, 0.55, 1]), [-0.16, -0.16, -0.44, -0.44], "k")
        axes.hlines([-0.3, -0.3], [x, x + 0.8], [x + 0.55, x + 1.5], "k")
        axes.vlines(x + 0.8, -0.4, -0.2, "k")
        axes.add_patch(Rectangle((x + 1.5, -0.55), 1, 1.1, facecolor="0.9", edgecolor="k"))
        axes.annotate("", (x + 2.5, 0.75), (x + 2, 0.75), arrowprops={"arrowstyle": "->"})
        for symbol, dx, y in (("m", 2, 0), ("k", 0.75, 0.65), ("d", 0.75, -0.68), ("u", 1.8, 0.75)):
            axes.text(x + dx, y, symbol + index, ha="center", va="center", fontsize=12)
    axes.set(aspect="equal", ylim=(-0.95, 1))
    axes.set_axis_off()
    return figure


def fig05_noise(results: Results) -> Figure:
    return _comparison(results, "reference", "noisy")


def fig06_classic_tsvd(results: Results) -> Figure:
    figure, grid = panels(2, 2, 7)
    first, *others = grid.flat
    first.semilogy(_omega(results), prank.cmif(results["noisy"].data).T, c=VALUES, lw=0.8)
    first.set(xlabel=OMEGA, ylabel="Singular value [m/N]", title="CMIF of the noisy FRFs")
    for axes, name in zip(others, ("classic", "classic_rank2", "classic_rank1"), strict=True):
        _plot_y21(axes, results, "reference", "noisy")
        plot_magnitudes(axes, _omega(results), {"classic": results[name].data[Y21]})
        axes.set_title(f"Rank {results.stages(name)['classic'][0].rank} on every line")
    legend_below(figure)
    return figure


def fig07_thresholds(results: Results) -> Figure:
    figure, (left, right) = panels(1, 2)
    values = results.stages("prf_frequency")["prf"][0].singular_values
    error = np.linalg.norm((results["noisy"].data - results["reference"].data).reshape(16, -1), 2)
    components, remaining = np.arange(1, len(values) + 1), values[::-1].cumsum()[::-1]
    for axes, scale, limit in ((left, 1, error), (right, 100 / values.sum(), 2)):
        axes.semilogy(components, scale * values, "o-", c=VALUES, label="Singular value")
        axes.semilogy(components, scale * remaining, "s-", c=KEPT, ms=4, label="Sum from here on")
        axes.axhline(limit, c="k", lw=1, label="Threshold")
    left.set(xlabel="Component", ylabel="Singular value [m/N]", title="Known error norm")
    right.set(xlabel="Component", ylabel="Share of the sum [%]", title="Relative threshold, 2 %")
    legend_below(figure)
    return figure


def fig08_prf_selection(results: Results) -> Figure:
    figure, grid = panels(2, 2, 7)
    for (top, bottom), domain in zip(grid.T, ("frequency", "time"), strict=True):
        selection = results.stages("prf" if domain == "time" else "prf_frequency")["prf"][0]
        prfs = prank.denoise(results["noisy"].data, "prf", domain=domain, prf=prank.Rank(8)).prfs
        assert prfs is not None
        for k, prf in enumerate(prfs):
            kept = k < selection.rank
            style = {"c": KEPT if kept else "0.7", "lw": 0.7, "zorder": 2 + kept}
            label = "Kept PRFs" if kept else "Next PRFs"
            if domain == "frequency":
                top.semilogy(_omega(results), np.abs(prf), label=label, **style)
            else:
                irf = to_time(prf)
                top.plot(_time(results), k + 1 + 0.45 * irf / np.abs(irf).max(), **style)
        plot_scree(bottom, selection, unit="m/N")
    grid[0, 0].set(xlabel=OMEGA, ylabel="|PRF| [m/N]", title="Frequency domain")
    grid[0, 1].set(
        xlabel="Time [s]", ylabel="PRF number (each to its own scale)", title="Time domain"
    )
    grid[0, 1].invert_yaxis()
    legend_below(figure)
    return figure


def fig09_hankel_selection(results: Results) -> Figure:
    figure, (left, right) = panels(1, 2)
    selections = prank.denoise(results["noisy"].data, "hankel", solver="dense").hankel
    values = np.array([each.singular_values for each in selections]).T
    rank = results.stages("hankel")["hankel"][0].rank
    for axes, shown, title in ((left, values, "All values"), (right, values[:30], "The first 30")):
        axes.semilogy(
            np.arange(1, len(shown) + 1), shown, c=VALUES, lw=0.6, label="Each of the 16 IRFs"
        )
        axes.axvline(rank + 0.5, c=KEPT, label=f"Cut after rank {rank}")
        axes.set(xlabel="Component", ylabel="Singular value [m/N]", title=title)
    legend_below(figure)
    return figure


def fig10_prf_and_hankel(results: Results) -> Figure:
    return _comparison(results, "reference", "noisy", "prf", "hankel")


def fig11_prank(results: Results) -> Figure:
    """A panel each, since the three results would hide each other."""
    figure, column = panels(len(PRANK), 1, 8, sharex=True, sharey=True)
    for axes, name in zip(column, PRANK, strict=True):
        _plot_y21(axes, results, "reference", "noisy", name)
        axes.label_outer()
    column[0].autoscale(axis="y")
    legend_below(figure)
    return figure


def draw_figures(job: Job) -> None:
    draw(
        job,
        globals() | {each.__name__: each for each in (fig12_phase, fig13_imaginary_part)},
        "Simulated 4-DoF system",
    )
