"""Hold the verdict, which sees no truth and no repeat, against the truth.

Beside HiP and the adaptive filter, it is also offered an adaptive filter that a rank of 1 has
crippled. Always advising the adaptive filter is then wrong, and the verdict could be too.
"""

from collections.abc import Mapping, Sequence

import numpy as np

import prank
from prank import Dataset, Result
from prank.verdict import SURE_GAIN

AS_GOOD = 1.5  # an error within this factor of the least is as good a choice
CLOSE = 0.25  # a stated gain within this of the true one is right
CRIPPLED = "adaptive (run 2)"  # as the verdict names it
OFFERS = {
    "hip and adaptive": ("hip", "adaptive"),
    "hip and adaptive at rank 1": ("hip", CRIPPLED),
    "hip alone": ("hip",),
}
COLUMNS = {"hip": "hip", "adaptive": "adaptive", CRIPPLED: "rank_1"}
CaseRow = Mapping[str, str]


def gains(truth: Dataset, noisy: Dataset, hip: Result, ours: Result) -> dict[str, str]:
    """The true gain of each result and the stated one, which is empty if none was stated."""
    crippled = prank.denoise(noisy, "adaptive", prf=prank.Rank(1), threads=1)
    results = dict(zip(COLUMNS, (hip, ours, crippled), strict=True))
    verdict, row = prank.judge(noisy, *results.values()), {}
    places = {name: place for place, name in enumerate(verdict.gains)}  # the surest comes first
    raw_error = 1 - prank.consistency(truth.data, noisy.data)
    for name, column in COLUMNS.items():
        error = 1 - prank.consistency(truth.data, results[name].data)
        row[f"{column}_true_gain"] = f"{1 - error / raw_error:.4f}" if raw_error > 1e-9 else ""
        row[f"{column}_stated_gain"] = f"{verdict.gains[name]:.4f}" if name in verdict.gains else ""
        row[f"{column}_place"] = str(places.get(name, len(COLUMNS)))
    return row


def _column(rows: Sequence[CaseRow], name: str, kind: str) -> np.ndarray:
    return np.array([float(row[f"{COLUMNS[name]}_{kind}_gain"] or "nan") for row in rows])


def advice_table(rows: Sequence[CaseRow]) -> list[dict[str, str]]:
    """How often the advised result is as good as the best, beside a fixed choice."""
    table = []
    for title, names in OFFERS.items():
        # The raw data is always on offer. It is advised unless a stated gain is a sure one.
        errors = np.array([np.ones(len(rows)), *(1 - _column(rows, n, "true") for n in names)])
        places = np.array([[int(row[f"{COLUMNS[n]}_place"]) for row in rows] for n in names])
        stated = np.array([_column(rows, name, "stated") for name in names])
        first, cases = places.argmin(axis=0), np.arange(len(rows))
        good = errors <= AS_GOOD * errors.min(axis=0)
        advised = good[np.where(stated[first, cases] > SURE_GAIN, first + 1, 0), cases]
        counts = {
            "verdict": advised,
            "always_adaptive": good[2] if len(names) > 1 else None,
            "always_hip": good[1],
            "never_filter": good[0],
        }
        cells = {k: "" if v is None else f"{v.sum()} of {len(v)}" for k, v in counts.items()}
        table.append({"simulated_results_on_offer": title, **cells})
    return table


def gain_table(rows: Sequence[CaseRow]) -> list[dict[str, str]]:
    """How close the stated gains are to the true ones."""
    table = []
    for name in COLUMNS:
        misses = np.abs(_column(rows, name, "stated") - _column(rows, name, "true"))
        misses = misses[~np.isnan(misses)]
        table.append(
            {
                "simulated_result": name.replace(CRIPPLED, "adaptive at rank 1"),
                "gain_stated": f"{len(misses)} of {len(rows)}",
                "within_25_points": f"{np.count_nonzero(misses <= CLOSE)} of {len(misses)}",
                "largest_miss_in_points": f"{100 * misses.max(initial=0):.0f}",
            }
        )
    return table
