"""CSV tables."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from prank.io import read_rows, write_rows

# Users' programs read the columns by name, so only the pages get plainer words.
HEADINGS = {
    "cases_below_unfiltered": "cases where it is worse than no filter",
    "cases_below_hip": "cases where it is worse than HiP",
    "worst_on_clean_data": "lowest consistency on clean data",
    "zero_error_hz": "error of the anti-resonances, Hz",
    "zero_error_rad_s": "error of the anti-resonances, rad/s",
    "error_over_best": "error of the advised over the best",
    "error_over_raw": "error of the advised over the raw data",
    "within_one": "% within one uncertainty",
    "within_three": "% within three",
    "tests_apart": "uncertainties between the two tests",
    "tests_within_three": "% of those within three",
    "simulated_stand_in": "simulated stand-in",
    "m_kg": "mass, kg",
    "d_ns_per_m": "damping, N s/m",
    "k_n_per_m": "stiffness, N/m",
    "speed_up": "times faster",
    "input_mb": "input, MB",
    "peak_mb": "peak memory, MB",
    "result_mb": "result, MB",
    "peak_over_input": "peak memory over input",
}


def heading(column: str) -> str:
    return HEADINGS.get(column, column.replace("_", " "))


def spread(values: ArrayLike, digits: int = 3) -> str:
    """The mean and the standard deviation over seeds."""
    array = np.asarray(values, float)
    return f"{array.mean():.{digits}f} ± {array.std():.{digits}f}"


def write_table(path: Path, rows: Iterable[Mapping[str, Any]], columns: Sequence[str] = ()) -> None:
    rows = list(rows)
    columns = columns or list(rows[0])
    write_rows(path, [columns, *([row.get(name, "") for name in columns] for row in rows)])


def read_table(path: Path) -> list[dict[str, str]]:
    columns, *rows = read_rows(path)
    return [dict(zip(columns, row, strict=True)) for row in rows]
