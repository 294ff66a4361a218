"""One look for every figure: a fixed label and colour for each kind of curve."""

import io
import zlib
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...denoising import METHODS

OWN_COLOURS = ("#882255", "#117733", "#332288", "#AA4499", "#661100", "#44AA99")  # from Tol


class _Series(dict[str, tuple[str, str]]):
    """The label and the colour of each curve. Any other name gets a colour that it then keeps."""

    def __missing__(self, name: str) -> tuple[str, str]:
        first = zlib.crc32(name.encode()) % len(OWN_COLOURS)  # the same in every job
        taken = [colour for _, colour in self.values()]
        self[name] = name, min(OWN_COLOURS[first:] + OWN_COLOURS[:first], key=taken.count)
        return self[name]


class _Figure(Figure):
    """A figure that shows itself in a notebook, though pyplot does not know it."""

    def _repr_png_(self) -> bytes:
        self.savefig(picture := io.BytesIO(), format="png", dpi=100)
        return picture.getvalue()

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with rc_context({"pdf.fonttype": 42}):  # journals refuse the default, Type 3
            super().savefig(*arguments, **options)


SERIES = _Series(
    reference=("Reference", "#000000"),
    noisy=("Noisy", "#B8B8B8"),
    modal=("Modal fit", "#999933"),
    **{name: (method.label, method.colour) for name, method in METHODS.items()},
)
VALUES, FLOOR, KEPT = "#332288", "#44AA99", "#CC6677"  # the curves of a scree plot (Tol)
BAND_WIDTH = 2  # uncertainties to either side of a magnitude


def line_style(series: str, **changes: Any) -> dict[str, Any]:
    label, colour = SERIES[series]
    width, layer = {"reference": (0.9, 3), "noisy": (0.8, 1)}.get(series, (1.3, 2))
    label = plain(label.lstrip("_"))  # a legend leaves out what begins so
    return {"label": label, "color": colour, "linewidth": width, "zorder": layer, **changes}


def line_styles(series: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Style the curves of one plot. Of those that share a colour, all but the first are dashed."""
    styles: dict[str, dict[str, Any]] = {}
    for name in series:
        earlier = sum(each["color"] == SERIES[name][1] for each in styles.values())
        styles[name] = line_style(name, linestyle=("-", "--", ":", "-.")[earlier % 4])
    return styles


def panels(rows: int = 1, columns: int = 1, height: float = 4, **grid: Any) -> tuple[Figure, Any]:
    """Make a figure that needs no display and leaves pyplot's state alone."""
    figure = _Figure(figsize=(10, height), dpi=130, layout="constrained")
    return figure, styled(figure.subplots(rows, columns, **grid))


def styled(axes: Any) -> Any:
    for each in np.ravel(axes):
        each.grid(color="0.92")
        each.set_axisbelow(True)
        each.spines[["top", "right"]].set_visible(False)
    return axes


def legend_below(figure: Figure, *axes: Axes) -> None:
    """Put one legend for these axes (all by default) where it covers no data."""
    entries = {
        label: handle
        for each in axes or figure.axes
        for handle, label in zip(*each.get_legend_handles_labels(), strict=True)
    }
    if not entries:
        return
    columns = min(len(entries), 7, 130 * len(entries) // sum(len(label) + 9 for label in entries))
    figure.legend(
        entries.values(), entries, loc="outside lower center", ncols=max(columns, 1), frameon=False
    )


def plain(text: str) -> str:
    """Keep Matplotlib from reading a user's text as mathematics."""
    return text.replace("$", r"\$")
