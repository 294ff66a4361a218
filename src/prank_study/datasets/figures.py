"""The figures of a user's dataset."""

import numpy as np
from matplotlib.figure import Figure

from prank import Dataset
from prank.core import to_frequency
from prank.display import plots
from prank.display.plots import SERIES, VALUES, legend_below, line_style, panels, plain
from prank.noise import survey_sample

from ..outputs.drawing import draw
from ..outputs.folder import Results
from ..running.job import Job
from .variants import in_the_whole, part_for

MOST_CURVES = 60


def _unit(dataset: Dataset) -> str:
    units = set(dataset.units)
    return plain(units.pop() or "unit not given") if len(units) == 1 else "mixed units"


def as_read(results: Results) -> Figure:
    dataset = results["noisy"]
    force_units = {each.unit for each in dataset.inputs}
    force_unit = plain(force_units.pop()) if len(force_units) == 1 else "mixed units"
    shown = {
        f"{'Magnitude' if dataset.is_frf else 'Signal'} [{_unit(dataset)}]": dataset.data,
        "Coherence [–]": dataset.coherence,
        f"Force spectrum [{force_unit or 'unit not given'}]": dataset.force_spectrum,
    }
    shown = {name: values for name, values in shown.items() if values is not None}
    heights = [2, 1, 1][: len(shown)]
    figure, grid = panels(
        len(shown), 1, 2 + 2 * len(shown), sharex=True, squeeze=False, height_ratios=heights
    )
    pairs = plots.sample_pairs(dataset, MOST_CURVES)
    for axes, (name, values) in zip(grid[:, 0], shown.items(), strict=True):
        curves = np.array(
            [np.broadcast_to(np.asarray(values), dataset.data.shape)[pair] for pair in pairs]
        ).T
        if values is dataset.coherence:
            axes.set_ylim(0, 1.03)
        elif dataset.is_frf and curves.any():
            curves = np.where(curves != 0, np.abs(curves), np.nan)
            axes.set_yscale("log")
        style = {"c": VALUES, "lw": 0.5, "alpha": max(0.3, len(pairs) ** -0.5), "rasterized": True}
        axes.plot(dataset.abscissa, curves.real, **style)
        axes.set_ylabel(name)
    grid[0, 0].set_title(f"{len(pairs)} of {len(dataset.pairs)} responses")
    grid[-1, 0].set_xlabel(dataset.axis_title)
    return figure


def _runs(results: Results) -> list[str]:
    """The methods and the variants. The rules of an older study folder name only the first."""
    return list(results.settings.get("runs") or results.settings["methods"])


def rank_selection(results: Results) -> Figure:
    if runs := {name: stages for name in _runs(results) if (stages := results.stages(name))}:
        return plots.rank_selections(runs)
    figure = Figure(figsize=(10, 0.6))
    figure.text(0.5, 0.4, "None of these filters chooses a rank.", ha="center")
    return figure


def before_after(results: Results) -> Figure:
    curves = {name: in_the_whole(results, name) for name in _runs(results)}
    if results.settings["has_reference"]:
        curves["reference"] = results["reference"]
    figure = plots.before_after(results["noisy"], curves)
    for line in (each for axes in figure.axes for each in axes.lines):
        if line.get_label() == SERIES["reference"][0]:  # a noisy repeat would hide the results
            line.set(zorder=1.5, linewidth=0.5)
    return figure


def removed(results: Results) -> Figure:
    methods, dataset = _runs(results), results["noisy"]
    figure, grid = panels(len(methods), 1, 1 + 2.6 * len(methods), sharex=True, squeeze=False)

    def rms(data: np.ndarray, like: Dataset) -> np.ndarray:
        lines = data if dataset.is_frf else to_frequency(data)
        return np.sqrt(np.sum(np.abs(lines) ** 2, axis=(0, 1)) / len(like.pairs))

    for axes, method in zip(grid[:, 0], methods, strict=True):
        raw = part_for(results, method)
        hertz, noise = raw.hertz, survey_sample(np.concatenate(raw.data)).rms
        taken = rms(raw.data - results[method].data, raw)
        plots.plot_magnitudes(axes, hertz, {"noisy": rms(raw.data, raw)})
        style = line_style(method, label=f"Removed by {SERIES[method][0]}", linewidth=0.8)
        axes.plot(hertz, np.where(taken > 1e-3 * noise, taken, np.nan), **style)
        axes.plot(hertz, np.where(noise > 0, noise, np.nan), "k--", lw=1, label="Estimated noise")
        axes.set_ylabel(f"Rms over the responses\n[{_unit(dataset)}]")
    grid[-1, 0].set_xlabel(dataset.axis_title if dataset.is_frf else "Frequency [Hz]")
    legend_below(figure)
    return figure


def draw_figures(job: Job) -> None:
    draw(job, globals())
