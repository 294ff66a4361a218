"""The paper's four routes to mode shapes, for any dataset."""

from dataclasses import dataclass

import numpy as np

from prank.modal import (
    hertz,
    match,
)

ROUTES = ("raw-raw", "accelerometer-raw", "filtered-raw", "filtered-filtered")  # poles-shapes
OF_A_POLE = (
    "poles",
    "lscf_poles",
    "stability",
    "support",
    "frequency_error",
    "damping_error",
    "reasons",
)
RAW = "noisy"  # the name of the raw data's file


@dataclass(frozen=True)
class Mode:
    pole: complex
    lscf_pole: complex
    stability: float
    support: float
    frequency_error: float
    damping_error: float
    doubt: str
    shape: np.ndarray  # over the outputs, or over the inputs if they are more
    note: str


def numbered_modes(
    found: dict[str, np.ndarray], expected: list[float]
) -> dict[str, list[Mode | None]]:
    """Each route's mode for each expected frequency, or None where it is missing."""
    modes = {}
    for route in (each for each in ROUTES if f"{each}/residues" in found):
        source = route.split("-")[0]
        facts = [found[f"{source}/{key}"] for key in OF_A_POLE]
        own = list(map(Mode, *facts, found[f"{route}/shapes"].T, found[f"{source}/notes"]))
        modes[route] = [None if k is None else own[k] for k in match(expected, hertz(facts[0]))]
    return modes


def distinct_routes(routes: list[str], method: str) -> list[str]:
    """Where the modes come from the raw data, the routes named "filtered" repeat the first."""
    return [each for each in routes if method != RAW or "filtered" not in each]
