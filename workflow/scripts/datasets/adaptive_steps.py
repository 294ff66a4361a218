"""A picture of the adaptive filter's steps, on the first response of a dataset."""

import numpy as np
from matplotlib.figure import Figure

import prank
from prank import Dataset
from prank.adaptive import Neighbours, fit_model
from prank.core import Plan
from prank.data import as_lines
from prank.display.plots import VALUES, legend_below, line_style, panels
from prank.noise import survey
from workflow.scripts.common.drawing import save, stamp_of
from workflow.scripts.common.job import Job, run_job


def adaptive_steps(dataset: Dataset) -> Figure:
    raw = as_lines(dataset.data[dataset.pairs[0]][None])
    found, first = survey(raw), np.zeros(1, int)
    data, noise, scale = found.frfs, found.noise, found.scales.item()
    plan = Plan("frequency", threads=1)
    alone = Neighbours.of(np.ones((1, 1)), first, 1, None)
    model = fit_model(data, noise, alone, plan)[0].model
    result = prank.denoise(raw, "adaptive").data

    hertz, sizes = dataset.hertz, np.abs(raw[0])
    figure, axes = panels(3, 1, 6.8, sharex=True, sharey=True)
    for each in axes:
        each.semilogy(hertz, sizes, **line_style("noisy", linewidth=0.6))
    figure.supylabel(f"Magnitude [{dataset.units[0] or 'unit not given'}]", size="medium")
    axes[0].plot(hertz, found.deviations[0], "k--", label="Noise (rms)")
    axes[1].plot(
        hertz, scale * np.abs(found.restored(model)[0]), color=VALUES, label="Fitted resonances"
    )
    axes[2].plot(hertz, np.abs(result[0]), **line_style("adaptive"))
    titles = (
        "1. Measure the noise",
        "2. Fit resonances",
        "3. Give back what is not noise: the result",
    )
    for each, title in zip(axes, titles, strict=True):
        each.set_title(title, loc="left")
    axes[-1].set_xlabel("Frequency [Hz]")
    legend_below(figure)
    return figure


def main(job: Job) -> None:
    noisy = job.read("noisy")
    save(job, stamp_of(job.settings["title"], noisy), adaptive_steps=adaptive_steps(noisy))


if __name__ == "__main__":
    run_job(main)
