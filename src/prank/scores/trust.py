"""Hold the uncertainty and the verdict against a truth, or against a repeat in its place."""

from collections.abc import Mapping

import numpy as np

from ..denoising import Result
from ..verdict import Verdict

TRUST_COLUMNS = ("within_one", "within_three", "tests_apart", "tests_within_three")


def coverage(errors: np.ndarray, uncertainty: np.ndarray) -> dict[str, str]:
    """The percentages of `errors` within one and three uncertainties."""
    ratios = {"within_one": 1, "within_three": 3}
    return {k: f"{100 * np.mean(np.abs(errors) <= n * uncertainty):.1f}" for k, n in ratios.items()}


def distance(first: Result, second: Result) -> dict[str, str]:
    """How far two filtered tests are apart, in their joint uncertainty.

    These are the median, and the percentage within three. Random noise alone gives 0.83 and 100.
    """
    joint = np.hypot(np.asarray(first.uncertainty), np.asarray(second.uncertainty))
    ratios = np.abs(first.data - second.data)[joint > 0] / joint[joint > 0]
    if ratios.size == 0:
        return {"tests_apart": "", "tests_within_three": ""}
    return {
        "tests_apart": f"{np.median(ratios):.1f}",
        "tests_within_three": f"{100 * np.mean(ratios <= 3):.1f}",
    }


def judged(verdict: Verdict, errors: Mapping[str, float]) -> dict[str, str]:
    """`errors` has the true one of each method, and that of the raw data as "noisy"."""
    advised, best = verdict.best or "noisy", min(errors, key=lambda name: errors[name])

    def over(name: str) -> str:
        return f"{(errors[advised] + 1e-9) / (errors[name] + 1e-9):.2f}"

    return {
        "advised": advised.replace("noisy", "none"),
        "best": best.replace("noisy", "none"),
        "error_over_best": over(best),
        "error_over_raw": over("noisy"),
    }
