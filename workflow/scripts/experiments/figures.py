"""An experiment's figures: the error and the time, by method and along each varied key."""

from collections.abc import Callable
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from prank.display.plots import SERIES, legend_below, line_style, panels, plain
from workflow.scripts.common.drawing import save
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.config.sweeps import figure_names
from workflow.scripts.experiments.table import (
    Row,
    Scores,
    error,
    grouped,
    mean,
    over_seeds,
    raw_error,
    seconds,
)

ERROR, TIME = "Error, 1 − consistency [–]", "Time [s]"
MARKERS = "osD^vP<X>*"
NO_FILTER = {"label": "No filter", "color": "0.45", "linestyle": "--", "linewidth": 1.5}
LEAST_RANGE = 6  # of an axis, as a factor, so that it has two ticks and chance looks small
LONGEST_TICK = 24  # characters of a varied value


def by_method(scores: Scores) -> Figure:
    """Draw a row for each method and setting, on each dataset."""
    sets, styles = scores.by_data(), _styles(scores)
    heights = [0.9 + 0.28 * len(scores.contenders(rows)) for rows in sets.values()]
    layout: dict[str, Any] = {"height_ratios": heights, "width_ratios": [2, 1], "sharey": "row"}
    figure, grid = panels(len(sets), 2, sum(heights) + 0.5, squeeze=False, **layout)
    for (left, right), (title, rows) in zip(grid, sets.items(), strict=True):
        contenders = scores.contenders(rows)
        for place, (name, own) in enumerate(contenders.items()):
            style = styles[name] | {"label": None, "linestyle": ""}
            for axes, score in ((left, error), (right, seconds)):
                middle, low, high = over_seeds(own, score)
                axes.plot(middle, place, **style)
                axes.hlines(place, low, high, style["color"])
        left.axvline(mean(rows, raw_error), **NO_FILTER)
        left.set_yticks(range(len(contenders)), [styles[name]["label"] for name in contenders])
        left.set(xscale="log", xlabel=ERROR, ylim=(len(contenders) - 0.5, -0.5))
        right.set(xscale="log", xlabel=TIME)
        left.set_title(plain(title), loc="left", fontsize=10)
        for axes in (left, right):
            _plain_numbers(axes.xaxis)
    legend_below(figure)
    return figure


def by_key(scores: Scores, key: str) -> Figure:
    """Draw the scores along one key. A method that it does not concern is a level line."""
    sets = {title: rows for title, rows in scores.by_data().items() if any(r[key] for r in rows)}
    values = list(dict.fromkeys(row[key] for row in scores.rows if row[key]))
    styles = _styles(scores, key)
    height = 0.6 + 3 * len(sets) + 0.06 * len(styles)
    figure, grid = panels(len(sets), 2, height, squeeze=False, width_ratios=[2, 1.2])
    for (left, right), (title, rows) in zip(grid, sets.items(), strict=True):
        _plot_along(left, [row for row in rows if row[key]], key, values, raw_error, NO_FILTER)
        for name, own in scores.contenders(rows, key).items():
            _plot_along(left, own, key, values, error, styles[name])
            _plot_along(right, own, key, values, seconds, styles[name])
        ticks = [
            each if len(each) <= LONGEST_TICK else f"{each[:LONGEST_TICK]}…" for each in values
        ]
        turned = {"rotation": 30, "ha": "right"} if sum(map(len, ticks)) > 30 else {}
        for axes, label in ((left, ERROR), (right, TIME)):
            axes.set(yscale="log", xlabel=plain(key), ylabel=label, xlim=(-0.3, len(values) - 0.7))
            axes.set_xticks(range(len(values)), list(map(plain, ticks)), **turned)
            _plain_numbers(axes.yaxis)
        left.set_title(plain(title), loc="left", fontsize=10)
    legend_below(figure)
    figure.set_label(f" The varied key is {key}.")
    return figure


def _plot_along(
    axes: Axes,
    rows: list[Row],
    key: str,
    values: list[str],
    score: Callable[[Row], float],
    style: dict[str, Any],
) -> None:
    """Draw the mean `score` at each of the key's `values`, in a band over the seeds."""
    groups = grouped(rows, lambda row: row[key])
    middle, low, high = np.transpose([over_seeds(groups.get(v, rows), score) for v in values])
    axes.plot(middle, **style)
    axes.fill_between(range(len(values)), low, high, color=style["color"], alpha=0.2, linewidth=0)


def _styles(scores: Scores, but: str = "") -> dict[tuple[str, str], dict[str, Any]]:
    """Give each method its colour, and each of its settings a marker."""
    styles = {}
    for (method, setting), marker in zip(scores.contenders(scores.rows, but), cycle(MARKERS)):
        label = plain(", ".join(filter(None, (SERIES[method][0], setting))))
        styles[method, setting] = line_style(method, label=label, marker=marker, markersize=5)
    return styles


def _plain_numbers(axis: Any) -> None:
    """Label a logarithmic axis with plain numbers, and with enough of them on a short range."""
    low, high = axis.get_view_interval()
    margin = max(np.sqrt(LEAST_RANGE * low / high), 1)
    axis.axes.set(**{f"{axis.axis_name}lim": (low / margin, high * margin)})
    axis.set_major_locator(LogLocator(subs=(1,) if high > 100 * low else (1, 2, 5)))
    axis.set(
        major_formatter=FuncFormatter(lambda x, _: f"{x:.3g}"), minor_formatter=NullFormatter()
    )


def main(job: Job) -> None:
    scores = Scores.read(job.inputs["table"])
    figures = [by_method(scores), *(by_key(scores, key) for key in scores.varied)]
    save(job, "", **dict(zip(figure_names(scores.varied), figures, strict=True)))


if __name__ == "__main__":
    run_job(main)
