"""The viewer: one offline page. `content` packs the data, and `page.js` draws it with Plotly."""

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

from ...arrays import as_numbers, lines_last
from ...dataset import LINE_NUMBERS, Dataset
from ...errors import InputError
from ...files.guards import naming, whole_or_nothing
from ...result import Result

SUFFIXES = (".html", ".htm")


@dataclass(frozen=True)
class View:
    """A page that needs no network. It shows itself in a notebook."""

    html: str = field(repr=False)

    def save(self, path: str | PathLike) -> None:
        with naming(path := Path(path)):
            if path.suffix.lower() not in SUFFIXES:
                raise InputError("End the name of the page in .html.")
            with whole_or_nothing(path) as scratch:
                scratch.write_text(self.html, "utf-8")

    def _repr_html_(self) -> str:
        style = "width: 100%; height: 760px; border: 1px solid #ddd"
        return f'<iframe title="Viewer" style="{style}" srcdoc="{escape(self.html)}"></iframe>'


def view(dataset: Dataset | ArrayLike, *results: Result | Dataset, title: str = "") -> View:
    """Explore every response, raw and filtered.

    Parameters
    ----------
    dataset
        The raw data. A plain array has its lines last, and gets line numbers for an axis.
    results
        What `denoise` returned for it, or filtered datasets as `read` returns them.
    title
        Shown at the top of the page.

    Raises
    ------
    InputError
        If a result does not have the data's shape.
    """
    if isinstance(dataset, Result):
        raise InputError("Give the raw data first: prank.view(dataset, result).")
    if not isinstance(dataset, Dataset):
        cube = lines_last(as_numbers(dataset), -1)
        dataset = Dataset(cube, np.arange(cube.shape[2]), metadata={"abscissa": LINE_NUMBERS})
    return View(_page(dataset, results, str(title)))


def _page(dataset: Dataset, results: Sequence[Result | Dataset], title: str) -> str:
    # Imported here, so that `import prank` loads neither Plotly nor Matplotlib.
    from plotly.offline import get_plotlyjs

    from .content import content

    origin = dataset.metadata.get("origin")
    parts = {
        "title": escape(f"{title or 'Responses'}{f' ({origin})' if origin else ''}"),
        # With no "<" in it, no label can end the element that holds it.
        "content": json.dumps(content(dataset, results), allow_nan=False).replace("<", r"\u003c"),
        "plotly": get_plotlyjs(),
        "script": (files(__name__) / "page.js").read_text("utf-8"),
    }
    template = (files(__name__) / "page.html").read_text("utf-8")
    return re.sub(r"\{\{(\w+)\}\}", lambda found: parts[found[1]], template)
