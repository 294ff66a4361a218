"""The figures of a modal analysis."""

from matplotlib.figure import Figure

from prank.display.plots import (
    legend_below,
    mac_figure,
    modes_figure,
    panels,
    plain,
    plot_magnitudes,
    plot_phases,
    plot_stabilisation,
    plot_unexplained,
    sample_pairs,
)
from workflow.scripts.common.drawing import save, stamp_of
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Results, response
from workflow.scripts.modal.routes import RAW
from workflow.scripts.modal.shapes import mode_shapes
from workflow.scripts.modal.stored import modal_method, stored_modes


def stabilisation(results: Results) -> Figure:
    found = results.arrays("modal")
    sources = [name for name in ("raw", "accelerometer", "filtered") if f"{name}/poles" in found]
    if modal_method(results) == RAW:
        sources.remove("filtered")
    figure, grid = panels(len(sources), 1, 1 + 2.8 * len(sources), sharex=True, squeeze=False)
    for axes, source in zip(grid[:, 0], sources, strict=True):
        plot_stabilisation(axes, stored_modes(results, source))
        if source == "accelerometer":
            axes.title.set_text(f"{axes.get_title()} from the accelerometers")
        axes.label_outer()
    legend_below(figure)
    return figure


def modes_synthesis(results: Results) -> Figure:
    raw, method, modes = results["noisy"], modal_method(results), stored_modes(results)
    pairs = sample_pairs(raw, 3)
    figure, grid = panels(len(pairs), 2, 1.2 + 2.3 * len(pairs), sharex=True, squeeze=False)
    for (left, right), pair in zip(grid, pairs, strict=True):
        series = response(results, pair, "noisy", method) | {"modal": modes.synthesis[pair]}
        plot_magnitudes(left, raw.abscissa, series)
        plot_phases(right, raw.abscissa, series)
        plot_unexplained(left, modes)
        left.set_title(plain(raw.label(*pair)), loc="left", fontsize=10)
        left.set_ylabel(f"Magnitude\n[{plain(raw.unit(*pair)) or 'unit not given'}]")
    for axes in grid[-1]:
        axes.set_xlabel(raw.axis_title)
    legend_below(figure)
    return figure


def main(job: Job) -> None:
    results, modes = job.results, stored_modes(job.results)
    save(
        job,
        stamp_of(job.settings["title"], results["noisy"]),
        stabilisation=stabilisation(results),
        mode_shapes=mode_shapes(results.arrays("modal")),
        modes_synthesis=modes_synthesis(results),
        modes_mac=mac_figure(modes),
        modes_on_structure=modes_figure(modes, diagram=False),
    )


if __name__ == "__main__":
    run_job(main)
