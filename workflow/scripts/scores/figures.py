"""The scores of each filter, the response that it served worst, and a typical one."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from prank.display.plots import (
    SERIES,
    legend_below,
    line_style,
    panels,
    plain,
    plot_magnitudes,
    styled,
)
from prank.scores import each_against_repeat
from workflow.scripts.common.drawing import save
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Results
from workflow.scripts.common.tables import read_table
from workflow.scripts.scores.spectra import compared

Table = list[dict[str, str]]
IN_A_ROW = 2  # panels, so that their titles fit
COLUMNS = {
    "against_a_repeat": "Error against a repeat,\nover that of no filter [–]",
    "damaged_peaks": "Damaged peaks [%]",
    "added_noise_left": "Squared error left,\nover simulated noise [–]",
    "seconds": "Time [s]",
}


def typical_figure(results: Results, rows: Table) -> Figure:
    best = min(rows[1:], key=lambda row: float(row["against_a_repeat"]))
    dataset, method = results[best["filter"]], best["filter"]
    curves = dict(zip(("noisy", method, "reference"), compared(results, method), strict=True))
    ranked = np.argsort(np.nan_to_num(each_against_repeat(*curves.values())))
    pair = dataset.pairs[median := ranked[len(ranked) // 2]]
    figure, (before, after) = panels(1, 2, 3.4, sharey=True)
    plot_magnitudes(before, dataset.hertz, {"noisy": curves["noisy"][median]})
    before.lines[0].set_color("0.45")
    plot_magnitudes(after, dataset.hertz, {method: curves[method][median]})
    after.lines[0].set_linewidth(0.8)
    origin = dataset.metadata.get("origin") or "as measured"
    before.set_title(plain(f"{best['dataset']}, response {dataset.label(*pair)}, {origin}"))
    after.set(title=f"After the filter {method}", xlabel="Frequency [Hz]")
    unit = plain(dataset.unit(*pair)) or "unit not given"
    before.set(xlabel="Frequency [Hz]", ylabel=f"Magnitude [{unit}]")
    return figure


def scores_figure(datasets: Sequence[Results], sets: list[Table]) -> Figure:
    shown = [
        (results, rows[first : first + IN_A_ROW])
        for results, rows in zip(datasets, sets, strict=True)
        for first in range(1, len(rows), IN_A_ROW)
    ]
    top = 0.9 + 0.15 * sum(map(len, sets))
    figure, whole = panels(height=top + 0.5 + 2.3 * len(shown))
    whole.remove()
    layout = figure.add_gridspec(len(shown) + 1, 1, height_ratios=[top, *[2.3] * len(shown)])

    def row_of_axes(row: int, count: int) -> np.ndarray:
        return styled(layout[row].subgridspec(1, count).subplots(sharey=True, squeeze=False))[0]

    for axes, column in zip(row_of_axes(0, len(COLUMNS)), COLUMNS, strict=True):
        _plot_score(axes, sets, column)
    for k, (results, rows) in enumerate(shown, 1):
        for axes, row in zip(row_of_axes(k, len(rows)), rows, strict=True):
            _plot_worst(axes, results, row)
    legend_below(figure)
    return figure


def _plot_score(axes: Axes, sets: list[Table], column: str) -> None:
    for place, rows in enumerate(sets):
        for shift, row in zip(np.linspace(-0.22, 0.22, len(rows)), rows, strict=True):
            count, _, total = row[column].partition(" of ")
            value = 100 * int(count) / max(int(total), 1) if total else float(count or "nan")
            colour = SERIES["noisy" if row["filter"] == "none" else row["filter"]][1]
            axes.plot(value, place + shift, "o", color=colour, clip_on=False)
    axes.set_yticks(range(len(sets)), [plain(rows[0]["dataset"]) for rows in sets])
    axes.set(xlabel=COLUMNS[column], ylim=(len(sets) - 0.5, -0.5))
    if column in ("added_noise_left", "seconds") and np.isfinite(axes.dataLim.minposx):
        axes.set_xscale("log")
        axes.xaxis.set(major_locator=LogLocator(numticks=4), minor_formatter=NullFormatter())
        low, high = np.log10([axes.dataLim.minposx, axes.dataLim.x1])
        axes.set_xlim(10 ** np.floor(low - 0.1), 10 ** np.ceil(high + 0.1))
    else:
        axes.set_xlim(0, max(1.1 * axes.dataLim.x1, 1))


def _plot_worst(axes: Axes, results: Results, row: dict[str, str]) -> None:
    dataset, method = results[row["filter"]], row["filter"]
    curves = dict(zip(("noisy", method, "reference"), compared(results, method), strict=True))
    worst = np.nan_to_num(each_against_repeat(*curves.values())).argmax()
    repeat, pair = np.abs(curves.pop("reference")[worst]), dataset.pairs[worst]
    plot_magnitudes(axes, dataset.hertz, {name: each[worst] for name, each in curves.items()})
    origin = dataset.metadata.get("origin")
    label = f"Reference ({origin})" if origin else "Repeat"
    style = line_style("reference", label=label, linewidth=0.4, zorder=1.5)
    axes.plot(dataset.hertz, np.where(repeat > 0, repeat, np.nan), **style)
    title = f"{row['dataset']}, worst for {SERIES[method][0]}: response {dataset.label(*pair)}"
    axes.set_title(f"{plain(title)}, score {row['worst_response']}", loc="left", fontsize=9)
    unit = plain(dataset.unit(*pair)) or "unit not given"
    axes.set(xlabel="Frequency [Hz]", ylabel=f"Magnitude [{unit}]")


def main(job: Job) -> None:
    tables = job.inputs["tables"]
    datasets = [Results(p for p in job.files if p.parent == table.parent) for table in tables]
    sets = list(map(read_table, tables))
    save(job, scores=scores_figure(datasets, sets))
    if "scores_typical.png" in job.outputs:  # only for one dataset
        save(job, scores_typical=typical_figure(datasets[0], sets[0]))


if __name__ == "__main__":
    run_job(main)
