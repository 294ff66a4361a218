"""The viewer: one offline page. `content` packs the data, and `page.js` draws it with Plotly."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from importlib.resources import files
from os import PathLike
from pathlib import Path

from numpy.typing import ArrayLike

from ...data import Dataset
from ...denoising import Result
from ...errors import InputError
from ...guards import naming, whole_or_nothing
from ...modal import Modes
from ...verdict import AnyResult, Verdict, as_dataset, outcomes, verdict_on

SUFFIXES = (".html", ".htm")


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

    Raises
    ------
    InputError
        If a result does not have the data's shape.

    Examples
    --------
    >>> prank.view(dataset, prank.denoise(dataset)).save("view.html")
    """
    data = as_dataset(dataset, results)
    named = list(outcomes(data, results).values())
    other = None if repeat is None else as_dataset(repeat, results)
    verdict = verdict_on(data, named, other) if named else Verdict(None, {}, False, "")
    return page_of(data, named, str(title), str(verdict), best=verdict.best)


def page_of(
    dataset: Dataset,
    results: Sequence[AnyResult],
    title: str,
    verdict: str,
    modes: Modes | None = None,
    best: str | None = None,
) -> View:
    """Build the viewer, with a `verdict` that has already been found, and any `modes` marked.

    It opens on the result whose name is `best`.
    """
    # Imported here, so that `import prank` loads neither Plotly nor Matplotlib.
    from plotly.offline import get_plotlyjs

    from .content import content

    origin = dataset.metadata.get("origin")
    packed = json.dumps(content(dataset, results, verdict, modes, best), allow_nan=False)
    parts = {
        "title": escape(f"{title or 'Responses'}{f' ({origin})' if origin else ''}"),
        # With no "<" in it, no label can end the element that holds it.
        "content": packed.replace("<", r"\u003c"),
        "plotly": get_plotlyjs(),
        "script": (files(__name__) / "page.js").read_text("utf-8"),
    }
    template = (files(__name__) / "page.html").read_text("utf-8")
    return View(re.sub(r"\{\{(\w+)\}\}", lambda found: parts[found[1]], template))
