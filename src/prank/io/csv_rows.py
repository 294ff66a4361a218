"""The one writer of tables. A spreadsheet takes no text in them for a formula."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

# A signed number, with its unit or its spread, is left as it is.
FORMULA = re.compile(r"'*(?![-+](\d*\.?\d+(e[-+]?\d+)?( ?%| ± [\d.]+| \w+)?|inf)?\Z)[-+=@\t\r]")


def write_rows(
    path: Path, rows: Iterable[Sequence[object]], separator: str = ",", bom: bool = False
) -> None:
    """Write the `rows`, with an apostrophe before each text that begins like a formula."""
    with path.open("w", encoding="utf-8-sig" if bom else "utf-8", newline="") as file:
        csv.writer(file, delimiter=separator, lineterminator="\n").writerows(
            [f"'{c}" if isinstance(c, str) and FORMULA.match(c) else c for c in row] for row in rows
        )


def read_rows(path: Path) -> list[list[str]]:
    """Read a CSV file of `write_rows`, without the apostrophes that it added."""
    with path.open(encoding="utf-8", newline="") as file:
        return [
            [c.removeprefix("'") if FORMULA.match(c) else c for c in row]
            for row in csv.reader(file)
        ]
