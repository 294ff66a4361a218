"""The paper's four routes to mode shapes, for any dataset."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from prank import Dataset

from ...outputs.tables import write_table
from ...running.job import Job
from ...running.settings import Settings
from .choosing import find_modes
from .ema import lsfd
from .export import write_modes_uff, write_shapes
from .poles import damping, hertz, match
from .shapes import mac, real_shape, shapes_of

ROUTES = ("raw-raw", "accelerometer-raw", "filtered-raw", "filtered-filtered")  # poles-shapes
COLUMNS = (
    "route",
    "mode",
    "frequency_hz",
    "damping",
    "mac",
    "lscf_damping",
    "stability",
    "support",
)
OF_A_POLE = ("poles", "lscf_poles", "stability", "margin")


@dataclass(frozen=True)
class Mode:
    pole: complex
    lscf_pole: complex
    stability: float
    margin: float
    shape: np.ndarray  # over the outputs, or over the inputs if they are more


def identify(sources: dict[str, Dataset], settings: Settings) -> dict[str, np.ndarray]:
    """Arrays named `source/what` for the diagrams and `route/what` for the modes."""
    found: dict[str, np.ndarray] = {}
    for name, dataset in sources.items():
        modes = find_modes(dataset, sources["raw"] if name == "filtered" else dataset, settings)
        chosen = list(range(len(modes.poles)))
        if named := settings.get("frequencies"):
            chosen = [k for k in match(named, hertz(modes.poles)) if k is not None]
        found |= {f"{name}/{key}": getattr(modes, key)[chosen] for key in OF_A_POLE}
        found |= {f"{name}/{key}": getattr(modes.candidates, key) for key in ("diagram", "orders")}
    for route in ROUTES:
        poles_from, shapes_from = route.split("-")
        if poles_from in sources:
            residues, fit = lsfd(sources[shapes_from], found[f"{poles_from}/poles"], settings)
            point = min(settings.get("point", 1), len(fit)) - 1
            found |= {
                f"{route}/residues": residues,
                f"{route}/shapes": shapes_of(residues, fit.shape[:2], sources[shapes_from].pairs),
                f"{route}/synthesis": fit[point, 0].copy(),
            }
    return found


def numbered_modes(
    found: dict[str, np.ndarray], expected: list[float]
) -> dict[str, list[Mode | None]]:
    """Each route's mode for each expected frequency, or None where it is missing."""
    modes = {}
    for route in (each for each in ROUTES if f"{each}/residues" in found):
        facts = [found[f"{route.split('-')[0]}/{key}"] for key in OF_A_POLE]
        own = list(map(Mode, *facts, found[f"{route}/shapes"].T))
        modes[route] = [None if k is None else own[k] for k in match(expected, hertz(facts[0]))]
    return modes


def all_frequencies(found: dict[str, np.ndarray]) -> list[float]:
    """What any source found, so that a mode has one number on all routes."""
    known: list[float] = []
    for frequencies in (hertz(poles) for name, poles in found.items() if name.endswith("/poles")):
        taken = match(known, frequencies)
        known += [each for k, each in enumerate(frequencies) if k not in taken]
    return sorted(known)


def analyse(job: Job) -> None:
    sources = {"raw": job.read("noisy"), "filtered": job.read("filtered")}
    if job.inputs["accelerometer"]:
        sources["accelerometer"] = job.read("accelerometer")
    found = identify(sources, job.settings)
    # Only from here on is the truth known: it numbers and scores what was found.
    truth = dict(np.load(job.inputs["truth"][0])) if job.inputs["truth"] else {}
    expected = list(
        truth["hertz"] if truth else job.settings.get("frequencies") or all_frequencies(found)
    )
    np.savez(job.outputs["arrays"], allow_pickle=False, expected=np.array(expected), **found)
    decay = sources["raw"].metadata.get("window_decay", 0)
    modes = numbered_modes(found, expected)
    _write_modes(job.outputs["table"], modes, truth.get("shapes"), decay)
    if "shapes" in job.outputs:  # older rules ask for neither
        last = {k: (m.pole + decay, m.shape) for k, m in enumerate(modes[ROUTES[-1]], 1) if m}
        write_shapes(job.outputs["shapes"], last, sources["filtered"])
        write_modes_uff(job.outputs["uff"], last, sources["filtered"])


def _write_modes(
    path: Path, modes: dict[str, list[Mode | None]], shapes: np.ndarray | None, decay: float
) -> None:
    rows = []
    for route, found in modes.items():
        for number, mode in enumerate(found, 1):
            cells = ["nan"] * 6
            if mode:
                # The window's damping is taken out.
                pole, first = np.array([mode.pole, mode.lscf_pole]) + decay
                score = (
                    np.nan if shapes is None else mac(real_shape(mode.shape), shapes[:, number - 1])
                )
                cells = [f"{hertz(pole):.6g}", f"{damping(pole):.3g}", f"{score:.3f}"]
                cells += [f"{damping(first):.3g}", f"{mode.stability:.2f}", f"{mode.margin:.1f}"]
            rows.append(dict(zip(COLUMNS, (route, number, *cells), strict=True)))
    write_table(path, rows, COLUMNS)
