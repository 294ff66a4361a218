"""An experiment's figures: each score by method and along each varied key."""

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
from workflow.scripts.experiments.table import Measure, Row, Scores, grouped, unfiltered

MARKERS = "osD^vP<X>*"
NO_FILTER: dict[str, Any] = {
    "label": "No filter",
    "color": "0.45",
    "linestyle": "--",
    "linewidth": 1.5,
}
LEAST_RANGE = 6  # of an axis, as a factor, so that it has two ticks and chance looks small
LONGEST_TICK = 24  # characters of a varied value
KEY_WORDS = {
    "noise_factor": "Factor on the noise [–]",
    "band": "Band [Hz]",
    "window": "Rows of the Hankel matrix [–]",
    "system.damping": "Damping of the model",
    "system.max_hz": "Highest frequency [Hz]",
    **{side: f"Number of {side} [–]" for side in ("outputs", "inputs")},
    **{k: f"Rank rule of the {SERIES[k][0]} stage" for k in ("prf", "hankel", "classic")},
    **{f"noise.{k}": f"Noise {k}, over the magnitude [–]" for k in "ac"},
    **{f"noise.{k}": f"Noise {k} [unit of the FRFs]" for k in "bd"},
}


def by_method(scores: Scores, measure: Measure) -> Figure:
    """Draw a row for each method and setting, on each dataset."""
    sets, styles = scores.by_data(), _styles(scores)
    heights = [0.9 + 0.28 * len(scores.contenders(rows)) for rows in sets.values()]
    figure, grid = panels(len(sets), 1, sum(heights) + 0.5, squeeze=False, height_ratios=heights)
    for axes, (title, rows) in zip(grid[:, 0], sets.items(), strict=True):
        contenders = scores.contenders(rows)
        for place, (name, own) in enumerate(contenders.items()):
            middle, low, high = measure.over_seeds(own)
            axes.plot(middle, place, **styles[name] | {"label": None, "linestyle": ""})
            axes.hlines(place, low, high, styles[name]["color"])
        if measure.name != "seconds":
            axes.axvline(measure.mean(list(map(unfiltered, rows))), **NO_FILTER)
        axes.set_yticks(range(len(contenders)), [styles[name]["label"] for name in contenders])
        axes.set(ylim=(len(contenders) - 0.5, -0.5))
        axes.set_title(plain(title), loc="left", fontsize=10)
        _label(axes.xaxis, measure)
    if measure.name != "seconds":
        legend_below(figure)
    return figure


def by_key(scores: Scores, measure: Measure, key: str) -> Figure:
    """Draw a score along one key. A method that it does not concern is a level line."""
    sets = {title: rows for title, rows in scores.by_data().items() if any(r[key] for r in rows)}
    values = list(dict.fromkeys(row[key] for row in scores.rows if row[key]))
    ticks = [each if len(each) <= LONGEST_TICK else f"{each[:LONGEST_TICK]}…" for each in values]
    turned = {"rotation": 30, "ha": "right"} if sum(map(len, ticks)) > 60 else {}
    styles, words = _styles(scores, key), " of ".join(key.replace("_", " ").split(".")[::-1])
    figure, grid = panels(len(sets), 1, 1 + 3 * len(sets) + 0.06 * len(styles), squeeze=False)
    for axes, (title, rows) in zip(grid[:, 0], sets.items(), strict=True):
        raw = [unfiltered(row) for row in rows if row[key]]
        _plot_along(axes, raw, key, values, measure, NO_FILTER)
        for name, own in scores.contenders(rows, key).items():
            _plot_along(axes, own, key, values, measure, styles[name])
        axes.set(
            xlabel=plain(KEY_WORDS.get(key, words.capitalize())), xlim=(-0.3, len(ticks) - 0.7)
        )
        axes.set_xticks(range(len(values)), list(map(plain, ticks)), **turned)
        axes.set_title(plain(title), loc="left", fontsize=10)
        _label(axes.yaxis, measure)
    legend_below(figure)
    figure.set_label(f" The varied key is {key}.")
    return figure


def _plot_along(
    axes: Axes,
    rows: list[Row],
    key: str,
    values: list[str],
    measure: Measure,
    style: dict[str, Any],
) -> None:
    """Draw the mean score at each of the key's `values`, in a band over the seeds."""
    groups = grouped(rows, lambda row: row[key])
    middle, low, high = np.transpose([measure.over_seeds(groups.get(v, rows)) for v in values])
    axes.plot(middle, **style)
    axes.fill_between(range(len(values)), low, high, color=style["color"], alpha=0.2, linewidth=0)


def _styles(scores: Scores, but: str = "") -> dict[tuple[str, str], dict[str, Any]]:
    """Give each method its colour, and each of its settings a marker."""
    styles = {}
    for (method, setting), marker in zip(scores.contenders(scores.rows, but), cycle(MARKERS)):
        label = plain(", ".join(filter(None, (SERIES[method][0], setting))))
        styles[method, setting] = line_style(method, label=label, marker=marker, markersize=5)
    return styles


def _label(axis: Any, measure: Measure) -> None:
    """Name an axis. A logarithmic one gets plain numbers, and enough of them on a short range."""
    axis.set_label_text(plain(measure.label))
    if not measure.is_positive:
        return
    axis.axes.set(**{f"{axis.axis_name}scale": "log"})
    low, high = axis.get_view_interval()
    margin = max(np.sqrt(LEAST_RANGE * low / high), 1)
    axis.axes.set(**{f"{axis.axis_name}lim": (low / margin, high * margin)})
    axis.set_major_locator(LogLocator(subs=(1,) if high > 100 * low else (1, 2, 5)))
    axis.set(
        major_formatter=FuncFormatter(lambda x, _: f"{x:.3g}"), minor_formatter=NullFormatter()
    )


def main(job: Job) -> None:
    scores = Scores.read(job.inputs["table"])
    for name, (score, key) in figure_names(scores.varied, scores.further).items():
        measure = scores.measure(score)
        save(job, "", **{name: by_key(scores, measure, key) if key else by_method(scores, measure)})


if __name__ == "__main__":
    run_job(main)
