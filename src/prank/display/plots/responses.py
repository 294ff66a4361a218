"""Plots of responses and of rank selections."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...core import ROUNDING, Selection, to_frequency
from ...data import Dataset
from ...denoising import METHODS, Result
from .style import (
    BAND_WIDTH,
    FLOOR,
    KEPT,
    SERIES,
    VALUES,
    legend_below,
    line_style,
    line_styles,
    panels,
    plain,
)


def plot_magnitudes(axes: Axes, abscissa: np.ndarray, series: Mapping[str, np.ndarray]) -> None:
    for name, style in line_styles(series).items():
        axes.plot(abscissa, np.where(series[name] != 0, np.abs(series[name]), np.nan), **style)
    if any(values.any() for values in series.values()):
        axes.set_yscale("log")
    axes.margins(x=0)


def plot_band(
    axes: Axes, abscissa: np.ndarray, values: np.ndarray, errors: np.ndarray, method: str
) -> None:
    """Shade the uncertainty around a magnitude or a signal, within the limits of the `axes`."""
    limits, reach = axes.get_ylim(), BAND_WIDTH * errors
    middle = np.abs(values) if np.iscomplexobj(values) else values
    label = f"± {BAND_WIDTH} uncertainties"
    style = line_style(method, label=label, linewidth=0, alpha=0.3, rasterized=True)
    axes.fill_between(abscissa, np.maximum(middle - reach, limits[0]), middle + reach, **style)
    axes.set_ylim(limits)


def plot_phases(axes: Axes, abscissa: np.ndarray, series: Mapping[str, np.ndarray]) -> None:
    for name, style in line_styles(series).items():
        phase = np.where(series[name] != 0, np.angle(series[name], deg=True), np.nan)
        axes.plot(abscissa, phase, **style)
    axes.set(ylabel="Phase [°]", yticks=[-180, 0, 180])


def plot_scree(axes: Axes, selection: Selection, count: int | None = None, unit: str = "") -> None:
    """Plot the first `count` singular values, the kept ones, and e15's floor and mode errors."""
    values = selection.singular_values[:count]
    values = values[values > ROUNDING * values[:1].sum()]
    modes, resolved = np.arange(1, len(values) + 1), selection.resolved
    marker = "." if len(values) <= 120 else ""
    axes.plot(modes[:resolved], values[:resolved], marker=marker, c=VALUES, label="Singular values")
    if resolved < len(values):
        rest = slice(max(resolved - 1, 0), None)
        axes.plot(modes[rest], values[rest], ":", c=VALUES, label="Estimated values")
    kept = np.where(selection.kept > 0, selection.kept, np.nan)[: len(values)]
    axes.plot(modes[: len(kept)], kept, "o", c=KEPT, mfc="none", ms=6, label="Kept")
    axes.set(xlabel="Component", ylabel=f"Singular value [{plain(unit) or 'data unit'}]")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    if len(values):
        axes.set_yscale("log")
    if selection.noise_floor is not None and selection.mode_errors is not None:
        floor = selection.noise_floor[: len(values)]
        axes.plot(modes, floor, "--", c=FLOOR, label="Fitted noise floor")
        errors, twin = selection.mode_errors[: len(values)], axes.twinx()
        twin.semilogy(modes[: len(errors)], errors, c="k", lw=0.8, label="Mode error")
        twin.set_ylabel("Rms error of the mode [–]")
        twin.spines["top"].set_visible(False)


def sample_pairs(dataset: Dataset, count: int = 4) -> list[tuple[int, int]]:
    """Pick responses from the strongest to the weakest, so that no plot shows only the best."""
    ordered = sorted(dataset.pairs, key=lambda pair: -np.abs(dataset.data[pair]).mean())
    picks = np.linspace(0, len(ordered) - 1, min(count, len(ordered))).round().astype(int)
    return [ordered[pick] for pick in picks]


def before_after(
    dataset: Dataset,
    filtered: Mapping[str, Result | Dataset],
    extra_rows: int = 0,
    pairs: Sequence[tuple[int, int]] = (),
) -> Figure:
    """Draw these `pairs` of `dataset`, or a sample of them, with each method's result on top."""
    pairs = pairs or sample_pairs(dataset)
    rows = len(pairs) + extra_rows
    figure, grid = panels(rows, 2, 1.2 + 2.1 * rows, squeeze=False)
    for (left, right), pair in zip(grid, pairs, strict=False):
        series = {name: each.data[pair] for name, each in {"noisy": dataset, **filtered}.items()}
        unit = plain(dataset.unit(*pair)) or "unit not given"
        if dataset.is_frf:
            plot_magnitudes(left, dataset.abscissa, series)
            plot_phases(right, dataset.abscissa, series)
        else:
            for name, style in line_styles(series).items():
                left.plot(dataset.abscissa, series[name], **style)
            spectra = {name: to_frequency(values) for name, values in series.items()}
            plot_magnitudes(right, dataset.hertz, spectra)
            right.set_ylabel(f"Spectrum\n[{unit}]")
        for name, each in filtered.items():
            if each.uncertainty is not None:
                errors = np.broadcast_to(each.uncertainty, each.data.shape)[pair]
                plot_band(left, dataset.abscissa, series[name], errors, name)
        left.set_ylabel(f"{'Magnitude' if dataset.is_frf else 'Signal'}\n[{unit}]")
        left.set_title(plain(dataset.label(*pair)), loc="left", fontsize=10)
    left.set_xlabel(dataset.axis_title)
    right.set_xlabel(dataset.axis_title if dataset.is_frf else "Frequency [Hz]")
    if not extra_rows:
        legend_below(figure)
    return figure


def plot_stages(
    pair: Sequence[Axes], stages: Mapping[str, Sequence[Selection]], method: str
) -> None:
    """Draw a scree plot for each stage: of its strongest matrix, if it has several.

    The `method` may be a variant, such as "hip_low".
    """
    units = [
        each.scree_unit for name, each in METHODS.items() if f"{method}_".startswith(f"{name}_")
    ]
    for axes, (name, selections) in zip(pair, stages.items(), strict=False):
        shown = max(selections, key=lambda each: each.singular_values[:1].sum())
        plot_scree(axes, shown, max(4 * shown.rank, 60), "".join(units))
        which = f", strongest of {len(selections)}" if len(selections) > 1 else ""
        axes.set_title(f"{SERIES[method][0]}: {name} stage{which}, rank {shown.rank}", fontsize=10)
    for axes in pair[len(stages) :]:
        axes.set_axis_off()


def rank_selections(runs: Mapping[str, Mapping[str, Sequence[Selection]]]) -> Figure:
    """Draw a row of scree plots for each run, from its selections by stage."""
    columns = max(map(len, runs.values()))
    figure, grid = panels(len(runs), columns, 1 + 3 * len(runs), squeeze=False)
    for row, (method, stages) in zip(grid, runs.items(), strict=True):
        plot_stages(row, stages, method)
    legend_below(figure)
    return figure


def overview(dataset: Dataset, result: Result) -> Figure:
    """Draw some responses before and after the filter, above its scree plots."""
    if not result.stages:
        return before_after(dataset, {result.method: result})
    figure = before_after(dataset, {result.method: result}, extra_rows=1)
    plot_stages(figure.axes[-2:], result.stages, result.method)
    legend_below(figure)
    return figure
