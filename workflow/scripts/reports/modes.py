"""The words and the rows of a report's part on the modes, from the rows of modes.csv."""

from collections.abc import Mapping, Sequence

from prank import Dataset
from prank.modal import describe_notes, describe_unexplained, table_cells, table_headings
from workflow.scripts.common.results import Results
from workflow.scripts.modal.routes import RAW, ROUTES, distinct_routes
from workflow.scripts.modal.stored import modal_method, stored_modes
from workflow.scripts.reports.markup import Html, paragraph, table_of

Row = Mapping[str, str]
NUMBERS = ("frequency_hz", "frequency_error_hz", "damping", "damping_error")
ROUTE_WORDS = (
    "A route names the source of its poles, then that of its shapes. A mode has one number on all "
    "routes, so those that only another route found come last."
)


def table_row(row: Row, dataset: Dataset) -> dict[str, str]:
    """Word a mode as `prank modes` does."""
    hertz, hertz_error, ratio, ratio_error = (float(row[key]) for key in NUMBERS)
    cells = table_cells(hertz, hertz_error, ratio, ratio_error, row["note"])
    if row["frequency_hz"] == "nan":
        cells = "not found", ""
    words = row["mode"], *cells, row["doubt"]
    return dict(zip(table_headings(dataset), words, strict=True))


def other_routes(rows: Sequence[Row], results: Results) -> list[dict[str, str]]:
    """Word the modes of the routes that differ from the last."""
    method, dataset = modal_method(results), results[RAW]
    routes = distinct_routes(list(dict.fromkeys(row["route"] for row in rows)), method)
    routes.pop(0 if method == RAW else -1)
    return [{"Route": r["route"], **table_row(r, dataset)} for r in rows if r["route"] in routes]


def last_route(rows: Sequence[Row], results: Results, exported: int) -> Html:
    last, noisy, modes = (
        [r for r in rows if r["route"] == ROUTES[-1]],
        results[RAW],
        stored_modes(results),
    )
    return Html(
        paragraph(introduction(last, modal_method(results), exported)),
        table_of(table_row(row, noisy) for row in last if row["frequency_hz"] != "nan"),
        *map(paragraph, describe_notes(modes.numbers, modes.notes)),
        paragraph(describe_unexplained(modes.unexplained, noisy.axis_unit), "warning"),
    )


def introduction(last: Sequence[Row], method: str, exported: int) -> str:
    """Say where the modes of the `last` route come from, and why a number may be missing."""
    found = [row for row in last if row["frequency_hz"] != "nan"]
    source = "the raw data" if method == RAW else f"the result of {method}"
    text = (
        f"The modes come from {source}. Each ± is one standard deviation from the noise. The "
        f"shapes of {exported} of these {len(found)} modes are in shapes.csv and modes.uff, beside "
        "this report."
    )
    before_last = last[: last.index(found[-1])] if found else []
    if gaps := [row["mode"] for row in before_last if row not in found]:
        text += f" The numbers count the expected frequencies. Not found: {', '.join(gaps)}."
    return text
