"""What the notebooks show. Every text passes through `escape`, so a label stays a label."""

from html import escape
from pathlib import Path

import prank
from prank.display import View, describe_dataset, describe_physics, describe_stage
from prank.modal import describe_notes, describe_unexplained

from ..datasets.modal.routes import ROUTES
from ..datasets.modal.stored import stored_modes
from ..datasets.viewing import verdict_of
from ..outputs.folder import Results
from ..outputs.tables import read_table
from .markup import Html, caption_of, figure_of, table_of
from .modes import ROUTE_WORDS, introduction, other_routes, table_row


class Report:
    """The results in `folder`. `methods` has names between spaces; empty means all there are."""

    def __init__(self, folder: str, title: str = "", methods: str = "") -> None:
        self.folder = Path(str(folder))
        if not self.folder.is_dir():
            raise prank.InputError(f"{folder} does not exist. Run the workflow for it first.")
        self.results, self.title = Results(self.folder), str(title or self.folder.name)
        self.methods = methods.split() or sorted(p.stem for p in self.folder.glob("stages/*.npz"))

    def heading(self) -> Html:
        origin = self.results["noisy"].metadata.get("origin")
        return Html(f"<h1>{escape(self.title + (f' ({origin})' if origin else ''))}</h1>")

    def verdict(self) -> Html:
        text = str(verdict_of(self.results, self.methods))
        return Html(f'<p class="verdict">{escape(text)}</p>')

    def viewer(self) -> Html:
        """A copy of view.html, so that the report can be sent alone."""
        page = View((self.folder / "view.html").read_text("utf-8"))
        return Html(f'<div class="wide">{page._repr_html_()}</div>')

    def data(self) -> Html:
        facts = describe_dataset(self.results["noisy"]).items()
        rows = "".join(f"<tr><th>{name}</th><td>{escape(text)}</td></tr>" for name, text in facts)
        return Html(f"<table>{rows}</table>")

    def warnings(self) -> Html:
        """Those from reading the data, then each method's own."""
        early = self.results["noisy"].metadata.get("warnings", [])
        texts = early + [
            f"{method}: {text}"
            for method in self.methods
            for text in self.results[method].metadata.get("warnings", [])
            if text not in early
        ]
        return Html(
            "".join(f'<p class="warning">{escape(text)}</p>' for text in texts) or "<p>None.</p>"
        )

    def ranks(self) -> Html:
        return table_of(
            {"method": method, "stage": stage, "result": describe_stage(selections)}
            for method in self.methods
            for stage, selections in self.results.stages(method).items()
        )

    def checks(self) -> Html:
        noisy = self.results["noisy"]
        rows = [
            {"method": m, **describe_physics(noisy, self.results[m].data)}
            for m in self.methods
            if self.results[m].data.shape == noisy.data.shape
        ]
        if not any(len(row) > 1 for row in rows):
            return Html("<p>The DoF labels allow no check of reciprocity or passivity.</p>")
        note = (
            "<p>Reciprocity is the consistency of each FRF with its transposed one. Passivity is "
            "the share of driving-point lines that absorb power, and matrix passivity the share "
            "of lines on which all those DoFs do so together. 1 is ideal.</p>"
        )
        return Html(note + table_of(rows).markup)

    def figures(self, *patterns: str) -> Html:
        """The figures whose names start like this, with their captions."""
        paths = (p for start in patterns for p in sorted(self.folder.glob(f"figures/{start}*.png")))
        return Html("".join(figure_of(path, caption_of(path.stem, self.folder)) for path in paths))

    def table(self, name: str) -> Html:
        rows = read_table(self.folder / f"{name}.csv")
        return table_of({key: cell for key, cell in row.items() if key != "study"} for row in rows)

    def scores(self, wanted: bool = True) -> Html:
        if not wanted or not (self.folder / "scores.csv").exists():
            return Html("<p>None. Name a repeat of the test as <code>reference</code>.</p>")
        note = (
            "<p>Lower is better. The error is 1 − consistency: the mean of |a − b|² / (2|a|² + "
            "2|b|²) for two sets a and b. <i>Against a repeat</i> is that with the reference, "
            "over that of the raw data; it stays at 1 where the repeats differ smoothly. Of the "
            "peaks that both agree on, a <i>damaged</i> one is off by more than a factor of 1.25. "
            "<i>Added noise left</i> is the squared error after filtering the reference plus "
            "simulated white noise, over that of the noise.</p>"
        )
        parts = [Html(note), self.table("scores"), self.figures("scores")]
        if (self.folder / "trust.csv").exists():
            note = (
                "<p>What the verdict would advise if it had no repeat, against the best by the "
                "repeat. With simulated noise added, the percent of adaptive's errors within one "
                "and three uncertainties should be near 63 and above 97. The last two columns hold "
                "the two filtered tests against each other. If the uncertainty covered all that "
                "differs between them, they would be 0.83 and 100.</p>"
            )
            parts += [Html(note), self.table("trust")]
        return Html("".join(each.markup for each in parts))

    def modes(self, wanted: bool = True) -> Html:
        if not wanted or not (self.folder / "modes.csv").exists():
            return Html("<p>Not asked for. Add <code>modal: {}</code> to the config entry.</p>")
        rows, noisy = read_table(self.folder / "modes.csv"), self.results["noisy"]
        last, method = [r for r in rows if r["route"] == ROUTES[-1]], self.results.modal_method
        shapes = self.folder / "shapes.csv"
        exported = len({row["mode"] for row in read_table(shapes)}) if shapes.exists() else 0
        markup = f"<p>{escape(introduction(last, method, exported))}</p>"
        markup += table_of(table_row(r, noisy) for r in last if r["frequency_hz"] != "nan").markup
        if "filtered/notes" in self.results.arrays("modal"):  # an older release stored none
            found = stored_modes(self.results)
            notes = describe_notes(found.numbers, found.notes)
            markup += "".join(f"<p>{escape(each)}</p>" for each in notes)
            if unexplained := describe_unexplained(found.unexplained, noisy.axis_unit):
                markup += f'<p class="warning">{escape(unexplained)}</p>'
        if (self.folder / "mode_repeats.csv").exists():
            markup += self.table("mode_repeats").markup
        markup += self.figures("stabilisation", "modes_on_structure").markup
        fit = self.figures("modes_synthesis", "modes_mac")
        folded = {"The modal fit against the data, and the MAC": [fit]}
        if others := other_routes(rows, method, noisy):
            parts = [Html(f"<p>{ROUTE_WORDS}</p>"), self.figures("mode_shapes"), table_of(others)]
            folded["The other routes"] = parts
        for title, parts in folded.items():
            content = "".join(each.markup for each in parts)
            markup += f"<details><summary>{title}</summary>{content}</details>"
        return Html(markup)

    def provenance(self) -> Html:
        steps = self.results[self.methods[0]].metadata.get("provenance", [])
        files = [
            {"input": name, "SHA-256": digest}
            for step in steps
            for name, digest in step["sha256"].items()
        ]
        versions = ", ".join(
            f"{name} {number}" for step in steps[-1:] for name, number in step["versions"].items()
        )
        return Html(f"{table_of(files).markup}<p>{escape(versions)}</p>")
