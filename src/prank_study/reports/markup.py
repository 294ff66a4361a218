"""The HTML of tables and figures. Every text passes through `escape`, so a label stays a label."""

import base64
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from html import escape
from pathlib import Path

from PIL import Image

from prank.cli import template_root
from prank.io import decode

from ..outputs.tables import heading

# Tells a notebook's kernel where the Snakefile is. A parameter would not reach older notebooks.
WORKFLOW_ROOT = "PRANK_WORKFLOW_ROOT"


@dataclass(frozen=True)
class Html:
    markup: str

    def _repr_html_(self) -> str:
        return f'<div class="tex2jax_ignore mathjax_ignore">{self.markup}</div>'


def table_of(rows: Iterable[Mapping[str, str]]) -> Html:
    if not (rows := list(rows)):
        return Html("<p>None.</p>")
    head = "".join(f"<th>{escape(heading(name))}</th>" for name in rows[0])
    body = ("".join(f"<td>{escape(str(cell))}</td>" for cell in row.values()) for row in rows)
    return Html(f"<table><tr>{head}</tr>{''.join(f'<tr>{row}</tr>' for row in body)}</table>")


def caption_of(name: str, folder: Path) -> str:
    """Find a figure's caption: in the study folder of the results in `folder`, or else our own."""
    roots = Path(os.environ.get(WORKFLOW_ROOT, folder.resolve().parent.parent)), template_root()
    paths = (path for root in roots for path in sorted(root.glob("workflow/report/*/*.rst")))
    return next((decode(path.read_bytes()) for path in paths if path.stem == name), "")


def figure_of(path: Path, caption: str) -> str:
    """Embed a PNG file, above its caption and the sentence of results that the file holds."""
    with Image.open(path) as picture:
        caption = escape(caption + picture.info.get("Description", ""))
    image = base64.b64encode(path.read_bytes()).decode()
    return (
        f'<figure><img alt="{caption}" src="data:image/png;base64,{image}">'
        f"<figcaption>{caption}</figcaption></figure>"
    )
