"""Figures 6 to 9: the classic TSVD, and how the ranks are chosen."""

import numpy as np
from matplotlib.figure import Figure

import prank
from prank.core import to_time
from prank.display.plots import KEPT, VALUES, legend_below, panels, plot_magnitudes, plot_scree
from workflow.scripts.common.drawing import save
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Results
from workflow.scripts.four_dof.drawing import OMEGA, STAMP, plot_y21, times_of
from workflow.scripts.four_dof.system import Y21


def fig06_classic_tsvd(results: Results) -> Figure:
    figure, grid = panels(2, 2, 7)
    first, *others = grid.flat
    first.semilogy(
        2 * np.pi * results["noisy"].abscissa, prank.cmif(results["noisy"].data).T, c=VALUES, lw=0.8
    )
    first.set(xlabel=OMEGA, ylabel="Singular value [m/N]", title="CMIF of the noisy FRFs")
    for axes, name in zip(others, ("classic", "classic_rank2", "classic_rank1"), strict=True):
        plot_y21(axes, results, "reference", "noisy")
        plot_magnitudes(
            axes, 2 * np.pi * results["noisy"].abscissa, {"classic": results[name].data[Y21]}
        )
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
                top.semilogy(
                    2 * np.pi * results["noisy"].abscissa, np.abs(prf), label=label, **style
                )
            else:
                irf = to_time(prf)
                top.plot(
                    times_of(results["noisy"]), k + 1 + 0.45 * irf / np.abs(irf).max(), **style
                )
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


def main(job: Job) -> None:
    results = job.results
    save(
        job,
        STAMP,
        fig06_classic_tsvd=fig06_classic_tsvd(results),
        fig07_thresholds=fig07_thresholds(results),
        fig08_prf_selection=fig08_prf_selection(results),
        fig09_hankel_selection=fig09_hankel_selection(results),
    )


if __name__ == "__main__":
    run_job(main)
