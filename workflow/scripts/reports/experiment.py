"""What the notebook of an experiment shows."""

from html import escape
from pathlib import Path

from workflow.scripts.config.sweeps import figure_names
from workflow.scripts.experiments.table import Row, Scores
from workflow.scripts.reports.markup import Html, figure_of, found, table_of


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
        """For each dataset, the method with the least error in words, above a table of all."""
        markup = ""
        for title, rows in self.scores.by_data().items():
            ranked = list(self.scores.ranking(rows))
            text = f"On {title}, {_outcome(ranked)}"
            if not any(row["setting"] for row in ranked):
                ranked = [{key: row[key] for key in row if key != "setting"} for row in ranked]
            markup += f'<p class="verdict">{escape(text)}</p>{table_of(ranked).markup}'
        return Html(markup)

    def figures(self) -> Html:
        paths = [self.folder / f"figures/{name}.png" for name in figure_names(self.scores.varied)]
        return Html(figure_of(paths[0], "by_method"), *(figure_of(p, "by_key") for p in paths[1:]))


def _outcome(ranked: list[Row]) -> str:
    """Name a winner only if it has the least error, and no other is the best more often."""
    least, most_often = ranked[0], max(ranked, key=lambda row: int(row["best in"].split()[0]))
    left = f"leaves {least['error over no filter']} of the unfiltered error"
    if float(least["error over no filter"]) >= 1:
        return "no method is better than the unfiltered data."
    if most_often is least:
        return f"{_name(least)} wins. It {left}, and is the best in {least['best in']}."
    return (
        f"there is no clear winner: {_name(least)} {left}, which is the least, "
        f"but {_name(most_often)} is the best in {most_often['best in']}."
    )


def _name(row: Row) -> str:
    return f"{row['method']} with {row['setting']}" if row["setting"] else row["method"]
