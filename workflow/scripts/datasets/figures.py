"""The figures of a user's dataset."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from prank import Dataset, Result
from prank.core import to_frequency
from prank.display import plots
from prank.display.plots import SERIES, VALUES, legend_below, line_style, panels, plain
from prank.noise import survey_sample
from workflow.scripts.common.drawing import save, stamp_of
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Stages
from workflow.scripts.datasets.variants import in_the_whole, part_for

MOST_CURVES = 60
Filtered = Mapping[str, Dataset | Result]


def _unit(dataset: Dataset) -> str:
    units = set(dataset.units)
    return plain(units.pop() or "unit not given") if len(units) == 1 else "mixed units"


def as_read(dataset: Dataset) -> Figure:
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


def rank_selection(stages: Mapping[str, Stages]) -> Figure:
    if runs := {name: each for name, each in stages.items() if each}:
        return plots.rank_selections(runs)
    figure, axes = panels(height=0.6)
    axes.set_axis_off()
    figure.text(0.5, 0.4, "None of these filters chooses a rank.", ha="center")
    return figure


def before_after(noisy: Dataset, results: Filtered, reference: Dataset | None = None) -> Figure:
    curves = {name: in_the_whole(noisy, each) for name, each in results.items()}
    figure = plots.before_after(noisy, curves | ({"reference": reference} if reference else {}))
    for line in (each for axes in figure.axes for each in axes.lines):
        if line.get_label() == SERIES["reference"][0]:  # a noisy repeat would hide the results
            line.set(zorder=1.5, linewidth=0.5)
    return figure


def removed(dataset: Dataset, results: Filtered) -> Figure:
    figure, grid = panels(len(results), 1, 1 + 2.6 * len(results), sharex=True, squeeze=False)

    def rms(data: np.ndarray, like: Dataset) -> np.ndarray:
        lines = data if dataset.is_frf else to_frequency(data)
        return np.sqrt(np.sum(np.abs(lines) ** 2, axis=(0, 1)) / len(like.pairs))

    for axes, method in zip(grid[:, 0], results, strict=True):
        raw = part_for(dataset, results[method])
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


def main(job: Job) -> None:
    noisy, runs = (
        job.read("noisy"),
        {path.stem: job.results[path.stem] for path in job.inputs["filtered"]},
    )
    save(
        job,
        stamp_of(job.settings["title"], noisy),
        as_read=as_read(noisy),
        rank_selection=rank_selection({name: job.results.stages(name) for name in runs}),
        before_after=before_after(
            noisy, runs, job.results["reference"] if job.inputs["reference"] else None
        ),
        removed=removed(noisy, runs),
    )


if __name__ == "__main__":
    run_job(main)
