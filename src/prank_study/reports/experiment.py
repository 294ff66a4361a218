"""What the notebook of an experiment shows."""

from html import escape
from pathlib import Path

from prank import InputError

from ..running.sweeps import figure_names
from ..studies.experiments.table import Scores
from .markup import Html, caption_of, figure_of, table_of


class ExperimentReport:
    """The scores.csv in `folder`, and the figures beside it."""

    def __init__(self, folder: str, title: str = "") -> None:
        self.folder = Path(str(folder))
        if not (table := self.folder / "scores.csv").exists():
            raise InputError(f"{table} does not exist. Run the workflow for it first.")
        self.scores, self.title = Scores.read(table), str(title or self.folder.name)

    def heading(self) -> Html:
        rows = self.scores.rows
        seeds, varied = len({row["seed"] for row in rows}), ", ".join(self.scores.varied)
        facts = f"Runs: {len(rows)}. Seeds: {seeds}. Varied: {varied or 'nothing'}."
        return Html(f"<h1>{escape(self.title)}</h1><p>{escape(facts)}</p>")

    def ranking(self) -> Html:
        """For each dataset, the method with the least error in words, above a table of all."""
        markup = ""
        for title, rows in self.scores.by_data().items():
            ranked = list(self.scores.ranking(rows))
            best = ranked[0]
            name = best["method"] + (f" with {best['setting']}" if best["setting"] else "")
            text = (
                f"On {title}, {name} wins. It leaves {best['error over no filter']} of the "
                f"unfiltered error, and is the best in {best['best in']}."
            )
            if name == "no filter" or float(best["error over no filter"]) >= 1:
                text = f"On {title}, no method is better than the unfiltered data."
            markup += f'<p class="verdict">{escape(text)}</p>{table_of(ranked).markup}'
        return Html(markup)

    def figures(self) -> Html:
        markup = ""
        for k, name in enumerate(figure_names(self.scores.varied)):
            caption = caption_of("by_key" if k else "by_method", self.folder)
            markup += figure_of(self.folder / "figures" / f"{name}.png", caption)
        return Html(markup)
