"""The viewer: one offline page. `content` packs the data, and the `scripts/` draw it."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from importlib.resources import files
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ...data import Dataset, free_decay
from ...denoising import Result
from ...errors import InputError
from ...guards import naming, whole_or_nothing
from ...modal import FoundModes
from ...verdict import AnyResult, Verdict, as_dataset, outcomes, verdict_on

SUFFIXES = (".html", ".htm")
# They share one scope, and run in this order.
SCRIPTS = (
    "data",
    "plots",
    "overview",
    "response",
    "nyquist",
    "links",
    "modes",
    "shape",
    "points",
    "page",
)


@dataclass(frozen=True)
class View:
    """A page that needs no network. It shows itself in a notebook."""

    html: str = field(repr=False)

    def save(self, path: str | PathLike) -> None:
        with naming(path := Path(path)):
            if path.suffix.lower() not in SUFFIXES:
                raise InputError("End the name of the page in .html.")
            with whole_or_nothing(path) as [scratch]:
                scratch.write_text(self.html, "utf-8")

    def _repr_html_(self) -> str:
        style = "width: 100%; height: 760px; border: 1px solid #ddd"
        return f'<iframe title="Viewer" style="{style}" srcdoc="{escape(self.html)}"></iframe>'


def view(
    dataset: Dataset | ArrayLike,
    *results: Result | Dataset,
    title: str = "",
    repeat: Dataset | ArrayLike | None = None,
    modes: FoundModes | None = None,
) -> View:
    """Explore every response, raw and filtered.

    Parameters
    ----------
    dataset
        The raw data. A plain array has its lines where `denoise` had them, and gets line numbers.
    results
        What `denoise` returned for it, or filtered datasets as `read` returns them.
    title
        Shown at the top of the page.
    repeat
        An independent repeat of the test, against which the verdict is measured; see `judge`.
    modes
        What `prank.modes` found in the data. The page then opens on their table and their shapes.

    Raises
    ------
    InputError
        If a result or the modes do not belong to the data.

    Examples
    --------
    >>> prank.view(dataset, prank.denoise(dataset)).save("view.html")
    """
    data = as_dataset(dataset, results)
    if modes is not None:
        if not data.is_frf and not results:
            data = free_decay(data)
        _check_modes(data, modes)
    named = list(outcomes(data, results).values())
    other = None if repeat is None else as_dataset(repeat, results)
    verdict = verdict_on(data, named, other) if named else Verdict(None, {}, False, "")
    return page_of(data, named, str(title), verdict, modes)


def _check_modes(dataset: Dataset, modes: FoundModes) -> None:
    if not isinstance(modes, FoundModes):
        raise InputError(f"The modes are what prank.modes returns, not {type(modes).__name__}.")
    own = modes.dataset
    same_shape = own.data.shape == dataset.data.shape and own.labels == dataset.labels
    if not (same_shape and np.allclose(own.abscissa, dataset.abscissa)):
        raise InputError(
            "The modes have other responses or lines than the data. Give the data that they "
            "were found in."
        )


def page_of(
    dataset: Dataset,
    results: Sequence[AnyResult],
    title: str,
    verdict: Verdict,
    modes: FoundModes | None = None,
    modes_first: bool = True,
) -> View:
    """Build the viewer, with a `verdict` that has been found. It opens on what that advises.

    Any `modes` are the first thing in view, unless `modes_first` is false.
    """
    # Imported here, so that `import prank` loads neither Plotly nor Matplotlib.
    from plotly.offline import get_plotlyjs

    from .content import content

    origin = dataset.metadata.get("origin")
    packed = json.dumps(content(dataset, results, verdict, modes, modes_first), allow_nan=False)
    folder = files(__name__)
    parts = {
        "title": escape(f"{title or 'Responses'}{f' ({origin})' if origin else ''}"),
        # With no "<" in it, no label can end the element that holds it.
        "content": packed.replace("<", r"\u003c"),
        "plotly": get_plotlyjs(),
        "style": (folder / "page.css").read_text("utf-8"),
        "script": "".join((folder / "scripts" / f"{n}.js").read_text("utf-8") for n in SCRIPTS),
    }
    template = (folder / "page.html").read_text("utf-8")
    return View(re.sub(r"\{\{(\w+)\}\}", lambda found: parts[found[1]], template))
