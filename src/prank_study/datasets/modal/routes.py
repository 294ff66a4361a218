"""The paper's four routes to mode shapes, for any dataset."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from prank import Dataset

from ...outputs.tables import write_table
from ...running.job import Job
from ...running.settings import Settings
from .ema import lscf, lsfd
from .poles import damping, diagram, hertz, match, stable_poles

ROUTES = ("raw-raw", "accelerometer-raw", "filtered-raw", "filtered-filtered")  # poles-shapes
VISIBLE_SHARE = 0.15  # of the FRFs at the pole's own frequency
COLUMNS = ("route", "mode", "frequency_hz", "damping", "mac")


@dataclass(frozen=True)
class Mode:
    pole: complex
    shape: np.ndarray


def mac(first: np.ndarray, second: np.ndarray) -> float:
    norms = np.vdot(first, first).real * np.vdot(second, second).real
    return float(abs(np.vdot(first, second)) ** 2 / norms) if norms else 0.0


def real_shape(residues: np.ndarray) -> np.ndarray:
    """Turned to lie along the real axis, which stays accurate in noise."""
    return (residues * np.exp(-0.5j * np.angle(np.sum(residues**2)))).real


def visible(dataset: Dataset, poles: np.ndarray) -> np.ndarray:
    """Drop the poles that LSCF places steadily, but where the FRFs hardly bend."""
    centre = np.rint((hertz(poles) - dataset.abscissa[0]) / dataset.step)
    reach = np.maximum(np.rint(-poles.real / (2 * np.pi * dataset.step)), 2)
    lines = (centre + np.outer([-1, 0, 1], reach)).astype(int)
    below, at, above = (dataset.data.take(each, axis=2, mode="clip") for each in lines)
    bend, size = (np.linalg.norm(each, axis=(0, 1)) for each in (at - (below + above) / 2, at))
    # A broad pole on the flank of a much sharper one only borrows that one's bend.
    close = np.abs(poles.imag - poles.imag[:, None]) < -2 * poles.real[:, None]
    borrowed = (close & (poles.real > poles.real[:, None] / 2.5)).any(axis=1)
    return poles[(bend > VISIBLE_SHARE * size) & ~borrowed]


def identify(sources: dict[str, Dataset], settings: Settings) -> dict[str, np.ndarray]:
    """Arrays named `source/what` for the diagrams and `route/what` for the modes."""
    found: dict[str, np.ndarray] = {}
    for name, dataset in sources.items():
        poles, orders = diagram(lscf(dataset, settings))
        chosen = visible(dataset, stable_poles(poles, orders, dataset.step))
        if named := settings.get("frequencies"):
            chosen = chosen[[k for k in match(named, hertz(chosen)) if k is not None]]
        found |= {f"{name}/diagram": poles, f"{name}/orders": orders, f"{name}/poles": chosen}
    for route in ROUTES:
        poles_from, shapes_from = route.split("-")
        if poles_from in sources:
            residues, fit = lsfd(sources[shapes_from], found[f"{poles_from}/poles"], settings)
            point = min(settings.get("point", 1), len(fit)) - 1
            found |= {f"{route}/residues": residues, f"{route}/synthesis": fit[point, 0].copy()}
    return found


def numbered_modes(
    found: dict[str, np.ndarray], expected: list[float]
) -> dict[str, list[Mode | None]]:
    """Each route's mode for each expected frequency, or None where it is missing."""
    modes = {}
    for route in (each for each in ROUTES if f"{each}/residues" in found):
        poles, residues = found[f"{route.split('-')[0]}/poles"], found[f"{route}/residues"]
        indices = match(expected, hertz(poles))
        modes[route] = [None if k is None else Mode(poles[k], residues[:, k]) for k in indices]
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
    _write_modes(job.outputs["table"], numbered_modes(found, expected), truth.get("shapes"), decay)


def _write_modes(
    path: Path, modes: dict[str, list[Mode | None]], shapes: np.ndarray | None, decay: float
) -> None:
    rows = []
    for route, found in modes.items():
        for number, mode in enumerate(found, 1):
            pole = np.array(mode.pole + decay if mode else np.nan)  # less the window's damping
            score = (
                mac(real_shape(mode.shape), shapes[:, number - 1])
                if mode and shapes is not None
                else np.nan
            )
            values = f"{hertz(pole):.6g}", f"{damping(pole):.3g}", f"{score:.3f}"
            rows.append(dict(zip(COLUMNS, (route, number, *values), strict=True)))
    write_table(path, rows, COLUMNS)
