"""What the notebook of an experiment shows."""

import json
from html import escape
from pathlib import Path

from workflow.scripts.config.sweeps import figure_names
from workflow.scripts.experiments.table import Scores
from workflow.scripts.reports.markup import (
    Html,
    figure_of,
    found,
    paragraph,
    provenance_of,
    table_of,
)


class ExperimentReport:
    """The scores.csv in `folder`, and the figures beside it."""

    def __init__(self, folder: str, title: str = "") -> None:
        self.folder, self.title = found(folder), str(title or Path(str(folder)).name)
        self.scores = Scores.read(self.folder / "scores.csv")

    def heading(self) -> Html:
        rows = self.scores.rows
        seeds, varied = len({row["seed"] for row in rows}), ", ".join(self.scores.varied)
        facts = f"Runs: {len(rows)}. Seeds: {seeds}. Varied: {varied or 'nothing'}."
        return Html(f"<h1>{escape(self.title)}</h1><p>{escape(facts)}</p>")

    def ranking(self) -> Html:
        """For each dataset, who wins by each score, above a table of all."""
        parts = []
        for title, rows in self.scores.by_data().items():
            for name in ("", *self.scores.further):
                outcome = self.scores.outcome(rows, self.scores.measure(name))
                parts.append(paragraph(f"On {title}, {name and f'by {name} '}{outcome}", "verdict"))
            parts.append(table_of(self.scores.ranking(rows)))
        return Html(*parts)

    def figures(self) -> Html:
        names = figure_names(self.scores.varied, self.scores.further)
        paths = {self.folder / f"figures/{name}.png": key for name, (_, key) in names.items()}
        return Html(*(figure_of(p, "by_key" if key else "by_method") for p, key in paths.items()))

    def provenance(self) -> Html:
        return provenance_of(json.loads((self.folder / "provenance.json").read_text("utf-8")))
