"""Hold the uncertainty and the verdict against a truth, or against a repeat in its place."""

from collections.abc import Mapping

import numpy as np

from prank.checks.verdict import Verdict

AS_GOOD = 1.1  # an error within this factor of the least is as good a choice


def coverage(errors: np.ndarray, uncertainty: np.ndarray) -> dict[str, str]:
    """The percentages of `errors` within one and three uncertainties."""
    ratios = {"within_one": 1, "within_three": 3}
    return {k: f"{100 * np.mean(np.abs(errors) <= n * uncertainty):.1f}" for k, n in ratios.items()}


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
