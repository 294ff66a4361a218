"""The figures of the robustness study."""

from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from prank.display.plots import legend_below, line_style, panels, plot_magnitudes
from workflow.scripts.common.drawing import save
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.tables import read_table
from workflow.scripts.robustness.harm_summary import SCORES


def population(rows: list[dict[str, str]]) -> Figure:
    figure, axes = panels(1, 2, 4, sharey=True)
    for each, score, title in zip(axes, SCORES, ("By consistency", "Squared"), strict=True):
        for method in dict.fromkeys(row["filter"] for row in rows):
            left = np.sort([float(row[score]) for row in rows if row["filter"] == method])
            each.semilogy(np.linspace(0, 100, len(left)), left, **line_style(method))
        each.axhline(1, color="k", linestyle="--", linewidth=0.8)
        each.set(title=title, xlabel="Share of the tests [%]")
    axes[0].set_ylabel("Error after over error before [–]")
    legend_below(figure)
    return figure


def errors(cases: list[dict[str, str]]) -> Figure:
    rows = [row for row in cases if row["noise"] != "clean"]
    figure, axes = panels(height=1.5 + 0.2 * len(rows))
    names = [f"{row['system']}: {row['noise']}".replace("_", " ") for row in rows]
    methods = [column for column in rows[0] if column not in ("system", "noise")]
    for method, marker in zip(methods, cycle("s^v<oxDP*X>")):
        error = [max(1 - float(row[method]), 1e-4) for row in rows]
        axes.semilogx(error, names, **line_style(method, linestyle="", marker=marker, markersize=5))
    axes.set(xlabel="1 − consistency with the truth [–]", ylim=(len(rows) - 0.3, -0.7))
    axes.tick_params(axis="y", labelsize=8)
    legend_below(figure)
    return figure


def coupling(curves: dict[str, np.ndarray]) -> Figure:
    figure, axes = panels(height=4.8)
    plot_magnitudes(
        axes, curves["omega"], {n: curves[n] for n in ("reference", "noisy", "hip", "adaptive")}
    )
    axes.set(xlabel="Frequency [rad/s]", ylabel="Coupled receptance [m/N]")
    axes.set_ylim(np.abs(curves["reference"]).min() / 5, None)
    legend_below(figure)
    return figure


def main(job: Job) -> None:
    save(
        job,
        "Simulated systems",
        population=population(read_table(job.inputs["population"])),
        errors=errors(read_table(job.inputs["consistency"])),
        coupling=coupling(job.results.arrays("coupling")),
    )


if __name__ == "__main__":
    run_job(main)
