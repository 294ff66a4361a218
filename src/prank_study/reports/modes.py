"""The words and the rows of a report's part on the modes, from the rows of modes.csv."""

from collections.abc import Mapping, Sequence

from prank import Dataset
from prank.modal import table_cells, table_headings

from ..datasets.modal.routes import RAW, distinct_routes

Row = Mapping[str, str]
NUMBERS = ("frequency_hz", "frequency_error_hz", "damping", "damping_error")
ROUTE_WORDS = (
    "A route names the source of its poles, then that of its shapes. A mode has one number on all "
    "routes, so those that only another route found come last."
)


def table_row(row: Row, dataset: Dataset) -> dict[str, str]:
    """Word a mode as `prank modes` does. An older release stored neither errors nor doubts."""
    cells = table_cells(*(float(row.get(key, "nan")) for key in NUMBERS))
    if row["frequency_hz"] == "nan":
        cells = "not found", ""
    words = row["mode"], *cells, row.get("doubt", "")
    return dict(zip(table_headings(dataset), words, strict=True))


def other_routes(rows: Sequence[Row], method: str, dataset: Dataset) -> list[dict[str, str]]:
    """Word the modes of the routes that differ from the last."""
    routes = distinct_routes(list(dict.fromkeys(row["route"] for row in rows)), method)
    routes.pop(0 if method == RAW else -1)
    return [{"Route": r["route"], **table_row(r, dataset)} for r in rows if r["route"] in routes]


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
