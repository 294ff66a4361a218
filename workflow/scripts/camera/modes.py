"""Figures 26 and 27: the mode shapes on each route, and the FRFs that they give."""

import numpy as np
from matplotlib.figure import Figure

from prank.display.plots import legend_below, panels
from workflow.scripts.camera.beam import STAMP
from workflow.scripts.camera.comparison import SYNTHESES, plot_comparison
from workflow.scripts.common.drawing import save
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Results, Settings
from workflow.scripts.modal.shapes import mode_shapes


def fig27_synthesis(results: Results, settings: Settings) -> Figure:
    figure, axes = panels(height=5)
    plot_comparison(axes, results, settings, "hip")
    found = results.arrays("modal")
    for place, (route, colour) in enumerate(SYNTHESES.items()):
        synthesis = np.where(
            found[f"{route}/synthesis"], np.abs(found[f"{route}/synthesis"]), np.nan
        )
        axes.plot(
            results["noisy"].abscissa,
            synthesis,
            ls=(3 * place, (3, 6)),  # each fills the gaps of the others where they coincide
            c=colour,
            lw=1.5,
            zorder=4,
            label=f"Synthesis: {route}",
        )
    legend_below(figure)
    return figure


def main(job: Job) -> None:
    shapes = mode_shapes(job.results.arrays("modal"), job.results.arrays("true_modes")["shapes"])
    save(
        job,
        STAMP,
        fig26_mode_shapes=shapes,
        fig27_synthesis=fig27_synthesis(job.results, job.settings),
    )


if __name__ == "__main__":
    run_job(main)
