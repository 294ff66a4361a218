"""A picture of the adaptive filter's steps, on the first response of a dataset."""

import numpy as np
from matplotlib.figure import Figure

import prank
from prank.adaptive import Neighbours, Outliers, fit_model
from prank.core import Plan
from prank.data import as_lines
from prank.display.plots import SERIES, VALUES, legend_below, line_style, panels
from prank.noise import survey

from ..outputs.drawing import draw
from ..outputs.folder import Results
from ..running.job import Job


def adaptive_steps(results: Results) -> Figure:
    dataset = results["noisy"]
    raw = as_lines(dataset.data[dataset.pairs[0]][None])
    found, first = survey(raw), np.zeros(1, int)
    data, noise, scale = found.frfs, found.noise, found.scales.item()
    outliers = Outliers.find(data, noise, first)
    plan = Plan("frequency", threads=1)
    alone = Neighbours.of(np.ones((1, 1)), first, 1)
    model = fit_model(outliers.despiked(data), noise, outliers, alone, plan)[0].model
    result = prank.denoise(raw, "adaptive").data

    hertz, sizes = dataset.hertz, np.abs(raw[0])
    tops = np.round(found.padded * outliers.places.lines[outliers.is_top]).astype(int)
    is_resonance = outliers.judged(data, model, noise).kept[outliers.is_top]
    figure, axes = panels(4, 1, 8.5, sharex=True, sharey=True)
    for each in axes:
        each.semilogy(hertz, sizes, **line_style("noisy", linewidth=0.6))
    figure.supylabel(f"Magnitude [{dataset.units[0] or 'unit not given'}]", size="medium")
    axes[0].plot(hertz, found.deviations[0], "k--", label="Noise (rms)")
    for lines, marker, colour, label in (
        (tops[is_resonance], "o", "k", "Rough, but kept: it may be a resonance"),
        (tops[~is_resonance], "x", SERIES["hip"][1], "Rough, and taken for noise"),
    ):
        axes[1].plot(hertz[lines], sizes[lines], marker, color=colour, mfc="none", label=label)
    axes[2].plot(
        hertz, scale * np.abs(found.restored(model)[0]), color=VALUES, label="Fitted resonances"
    )
    axes[3].plot(hertz, np.abs(result[0]), **line_style("adaptive"))
    titles = (
        "1. Measure the noise",
        "2. Judge the rough lines",
        "3. Fit resonances",
        "4. Give back what is not noise: the result",
    )
    for each, title in zip(axes, titles, strict=True):
        each.set_title(title, loc="left")
    axes[-1].set_xlabel("Frequency [Hz]")
    legend_below(figure)
    return figure


def draw_figure(job: Job) -> None:
    draw(job, globals())
