"""The HTML of a report. Every text is escaped, so a label stays a label."""

import base64
import io
from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image
from tabulate import tabulate

from prank import InputError
from prank.bundle import ROOT
from workflow.scripts.common.drawing import QUICK_PNG, laid_out
from workflow.scripts.common.tables import heading


class Html:
    def __init__(self, *parts: "str | Html") -> None:
        self.markup: str = "".join(getattr(each, "markup", each) for each in parts)

    def __repr__(self) -> str:
        return "<HTML>"

    def _repr_html_(self) -> str:
        return f'<div class="tex2jax_ignore mathjax_ignore">{self.markup}</div>'


def paragraph(text: object, kind: str = "text") -> Html:
    return Html(f'<p class="{kind}">{escape(str(text))}</p>' if text else "")


def table_of(rows: Iterable[Mapping[str, object]]) -> Html:
    if not (rows := list(rows)):
        return paragraph("None.")
    cells, headings = [list(row.values()) for row in rows], list(map(heading, rows[0]))
    return Html(tabulate(cells, headings, "html", stralign=None, disable_numparse=True))


def figure_of(figure: Figure | Path, name: str) -> Html:
    """Embed a figure or a PNG file, above the caption of this `name` and any note of its own."""
    if isinstance(figure, Path):
        content = figure.read_bytes()
        note = Image.open(io.BytesIO(content)).info.get("Description", "")
    else:
        laid_out(figure).savefig(picture := io.BytesIO(), format="png", pil_kwargs=QUICK_PNG)
        content, note = picture.getvalue(), figure.get_label()
    caption = escape(next(ROOT.glob(f"workflow/report/*/{name}.rst")).read_text("utf-8") + note)
    source = f"data:image/png;base64,{base64.b64encode(content).decode()}"
    return Html(
        f'<figure><img alt="{caption}" src="{source}"><figcaption>{caption}</figcaption></figure>'
    )


def provenance_of(steps: list[dict]) -> Html:
    files = dict.fromkeys(each for step in steps for each in step["sha256"].items())
    versions = ", ".join(map(" ".join, steps[-1]["versions"].items()))
    return Html(table_of({"input": k, "SHA-256": v} for k, v in files), paragraph(versions))


def found(folder: str) -> Path:
    """Find a folder of results from here or above, since Jupyter starts beside its notebook."""
    places = (each / str(folder) for each in (Path(), *Path.cwd().parents))
    if not (place := next(filter(Path.is_dir, places), None)):
        raise InputError(f"{folder} does not exist. Run the workflow for it first.")
    return place
