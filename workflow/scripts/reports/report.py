"""What the notebooks show beside their own analysis."""

from collections.abc import Mapping
from html import escape
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import prank
from prank import Dataset, Result
from prank.display import View, describe_dataset, describe_physics, describe_stage
from prank.display.plots import points_figure
from workflow.scripts.common.drawing import stamp_of, stamped
from workflow.scripts.common.filtering import options_of
from workflow.scripts.common.results import Results, Settings, Stages
from workflow.scripts.common.tables import read_table
from workflow.scripts.reports import modes
from workflow.scripts.reports.markup import (
    Html,
    figure_of,
    found,
    paragraph,
    provenance_of,
    table_of,
)

CHECKS = (
    "Reciprocity is the consistency of each FRF with its transposed one. Passivity is "
    "the share of driving-point lines that absorb power, and matrix passivity the share "
    "of lines on which all those DoFs do so together. 1 is ideal."
)
SCORES = (
    "Lower is better. The error is 1 − consistency: the mean of |a − b|² / (2|a|² + "
    "2|b|²) for two sets a and b. Against a repeat is that with the reference, "
    "over that of the raw data; it stays at 1 where the repeats differ smoothly. Of the "
    "peaks that both agree on, a damaged one is off by more than a factor of 1.25. "
    "Added noise left is the squared error after filtering the reference plus "
    "simulated white noise, over that of the noise."
)
TRUST = (
    "What the verdict would advise if it had no repeat, against the best by the "
    "repeat. With simulated noise added, the percent of adaptive's errors within one "
    "and three uncertainties should be near 63 and above 97. The last two columns hold "
    "the two filtered tests against each other. If the uncertainty covered all that "
    "differs between them, they would be 0.83 and 100."
)
Filtered = Mapping[str, Dataset | Result]


class Report:
    """The results in `folder`. `runs` has names between spaces; empty means all there are."""

    def __init__(self, folder: str, title: str = "", runs: str = "") -> None:
        self.folder, self.title = found(folder), str(title or Path(str(folder)).name)
        stages = sorted(self.folder.glob("stages/*.npz"))
        self.results = Results([*self.folder.iterdir(), *stages])
        self.runs = runs.split() or [path.stem for path in stages]

    def options(self, method: str) -> Settings:
        """Return the keywords of `prank.denoise` that the config gave this method."""
        return options_of(self.results[method].metadata["settings"]) if method in self.runs else {}

    def is_stored(self, results: Filtered) -> bool:
        """Tell whether these are the workflow's results, which its verdict and modes are about."""
        pairs = ((each.data, self.results[name].data) for name, each in results.items())
        is_same = (
            a.shape == b.shape and np.linalg.norm(a - b) <= 1e-3 * np.linalg.norm(b)
            for a, b in pairs
        )
        return {*results} == {*self.runs} and all(is_same)

    def stages(self, results: Filtered) -> dict[str, Stages]:
        return {
            name: each.stages if isinstance(each, Result) else self.results.stages(name)
            for name, each in results.items()
        }

    def heading(self) -> Html:
        return Html(f"<h1>{escape(stamp_of(self.title, self.results['noisy']))}</h1>")

    def verdict(self, verdict: prank.Verdict | None = None) -> Html:
        return paragraph(self.results.verdict() if verdict is None else verdict, "verdict")

    def viewer(self, page: View | None = None) -> Html:
        """Embed a viewer, by default that of view.html, so that the report can be sent alone."""
        page = page or View((self.folder / "view.html").read_text("utf-8"))
        return Html(f'<div class="wide">{page._repr_html_()}</div>')

    def points(self) -> Html:
        """Show where a video was tracked. Other data has nothing to show."""
        noisy = self.results["noisy"]
        return (
            self.show(tracked_points=points_figure(noisy)) if "frame" in noisy.metadata else Html()
        )

    def data(self, dataset: Dataset) -> Html:
        return table_of(
            {"": name, "as read": text} for name, text in describe_dataset(dataset).items()
        )

    def warnings(self, results: Filtered) -> Html:
        """List those from reading the data, then each method's own."""
        early = self.results["noisy"].metadata.get("warnings", [])
        texts = list(early)
        for name, each in results.items():
            own = each.warnings if isinstance(each, Result) else each.metadata["warnings"]
            texts += [f"{name}: {text}" for text in own if text not in early]
        return (
            Html(*(paragraph(text, "warning") for text in texts)) if texts else paragraph("None.")
        )

    def ranks(self, results: Filtered) -> Html:
        return table_of(
            {"method": method, "stage": stage, "result": describe_stage(selections)}
            for method, stages in self.stages(results).items()
            for stage, selections in stages.items()
        )

    def checks(self, noisy: Dataset, results: Filtered) -> Html:
        whole = {name: r.data for name, r in results.items() if r.data.shape == noisy.data.shape}
        rows = [{"method": name, **describe_physics(noisy, data)} for name, data in whole.items()]
        if not any(len(row) > 1 for row in rows):
            return paragraph("The DoF labels allow no check of reciprocity or passivity.")
        return Html(paragraph(CHECKS), table_of(rows))

    def show(self, **figures: Figure) -> Html:
        """Show figures that a cell drew, each with the caption of its name."""
        has_data = "noisy.npz" in self.results.files
        stamp = stamp_of(self.title, self.results["noisy"]) if has_data else ""
        return Html(*(figure_of(stamped(each, stamp), name) for name, each in figures.items()))

    def figures(self, *names: str) -> Html:
        return Html(*(figure_of(self.folder / f"figures/{name}.png", name) for name in names))

    def table(self, name: str) -> Html:
        rows = read_table(self.folder / f"{name}.csv")
        return table_of({key: cell for key, cell in row.items() if key != "study"} for row in rows)

    def claims(self) -> Html:
        """Show the claims that fail, above the table of all."""
        rows = read_table(self.folder / "claims.csv")
        failing = [row for row in rows if row["holds"] != "True"]
        texts = (f"Does not hold: {row['claim']}. We get {row['ours']}." for row in failing)
        count = paragraph(f"{len(rows) - len(failing)} of {len(rows)} claims hold.", "verdict")
        return Html(count, *(paragraph(text, "warning") for text in texts), self.table("claims"))

    def scores(self) -> Html:
        figures = self.figures("scores", "scores_typical")
        return Html(
            paragraph(SCORES), self.table("scores"), figures, paragraph(TRUST), self.table("trust")
        )

    def modes(self, repeated: bool = False) -> Html:
        exported = len({row["mode"] for row in read_table(self.folder / "shapes.csv")})
        rows = read_table(self.folder / "modes.csv")
        parts = [modes.last_route(rows, self.results, exported)]
        parts += [self.table("mode_repeats")] if repeated else []
        parts.append(self.figures("stabilisation", "modes_on_structure"))
        folded = {
            "The modal fit against the data, and the MAC": self.figures(
                "modes_synthesis", "modes_mac"
            )
        }
        if others := modes.other_routes(rows, self.results):
            folded["The other routes"] = Html(
                paragraph(modes.ROUTE_WORDS), self.figures("mode_shapes"), table_of(others)
            )
        details = (
            f"<details><summary>{k}</summary>{v.markup}</details>" for k, v in folded.items()
        )
        return Html(*parts, *details)

    def provenance(self) -> Html:
        return provenance_of(self.results[self.runs[0]].metadata["provenance"])
