"""Find the modes on each route, and write their table and their shapes."""

from dataclasses import replace
from pathlib import Path

import numpy as np

import prank
from prank import Dataset, Modes
from prank.modal import (
    band_of,
    damping,
    fitted_digits,
    hertz,
    local_residues,
    lsfd,
    mac,
    match,
    real_shape,
    shapes_of,
    shared_out,
    write_modes_uff,
    write_shapes,
)
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Settings
from workflow.scripts.common.tables import write_table
from workflow.scripts.modal.routes import OF_A_POLE, RAW, ROUTES, Mode, numbered_modes

COLUMNS = (
    "route",
    "mode",
    "frequency_hz",
    "damping",
    "mac",
    "lscf_damping",
    "stability",
    "support",
    "frequency_error_hz",
    "damping_error",
    "doubt",
    "source",
    "note",
)


OPTIONS = ("band", "frequencies", "order", "form", "lscf_only")  # that `prank.modes` takes


def find(sources: dict[str, Dataset], settings: Settings, names: list[str]) -> dict[str, Modes]:
    """The modes of the named sources. Those of "filtered" are checked on "raw"."""
    keys = {key: settings[key] for key in OPTIONS if key in settings}
    found: dict[str, Modes] = {}
    for name, dataset in ((name, sources[name]) for name in names):
        scaling = settings.get("scaling", "largest") if name != "accelerometer" else "largest"
        if name != "filtered":
            found[name] = prank.modes(dataset, scaling=scaling, **keys)
        elif dataset is sources["raw"] and "raw" in found:
            found[name] = found["raw"]
        else:
            found[name] = prank.modes(sources["raw"], dataset, scaling=scaling, **keys)
    return found


def as_arrays(
    modes: dict[str, Modes], sources: dict[str, Dataset], settings: Settings
) -> dict[str, np.ndarray]:
    """Arrays named `source/what` for the diagrams and `route/what` for the modes."""
    found: dict[str, np.ndarray] = {}
    for name, each in modes.items():
        found |= {f"{name}/{key}": np.array(getattr(each, key)) for key in OF_A_POLE}
        found |= {f"{name}/{key}": getattr(each.candidates, key) for key in ("diagram", "orders")}
        found[f"{name}/notes"] = np.array(each.notes, str)
        found[f"{name}/mirrored"] = np.array(each.mirrored)
        found[f"{name}/unexplained"] = np.reshape(each.unexplained, (-1, 2))
        found[f"{name}/margin"] = each.support
    for route in ROUTES:
        poles_from, shapes_from = route.split("-")
        if poles_from in modes:
            own, data = modes[poles_from], sources[shapes_from]
            band = band_of(data, settings.get("band"))
            mirrored = modes.get(shapes_from, own).mirrored
            firsts, ranks = np.unique(np.abs(own.poles), return_index=True, return_counts=True)[1:]
            poles = own.poles[firsts]  # a double mode has its pole twice
            form, residues, fit = lsfd(data, poles, band, settings.get("form"), mirrored)
            if settings.get("whole_band"):
                residues = shared_out(residues, ranks, data)
            elif poles_from == shapes_from:
                residues = own.residues
            else:
                residues = shared_out(local_residues(data, poles, form, mirrored), ranks, data)
            point = min(settings.get("point", 1), len(fit)) - 1
            found |= {
                f"{route}/residues": residues,
                f"{route}/shapes": shapes_of(residues, data),
                f"{route}/synthesis": fit[point, 0].copy(),
            }
    return found


def all_frequencies(found: dict[str, np.ndarray]) -> list[float]:
    """What any source found, so that a mode has one number on all routes. The last route's lead."""
    known = list(hertz(found["filtered/poles"]))
    for frequencies in (hertz(poles) for name, poles in found.items() if name.endswith("/poles")):
        taken = match(known, frequencies)
        known += [each for k, each in enumerate(frequencies) if k not in taken]
    return known


def _write_modes(
    path: Path,
    modes: dict[str, list[Mode | None]],
    shapes: np.ndarray | None,
    decay: float,
    method: str,
) -> None:
    rows = []
    for route, found in modes.items():
        source = method if route.startswith("filtered") else route.split("-")[0]
        for number, mode in enumerate(found, 1):
            cells = [*["nan"] * 8, ""]
            if mode:
                # The window's damping is taken out.
                pole, first = np.array([mode.pole, mode.lscf_pole]) + decay
                score = (
                    np.nan if shapes is None else mac(real_shape(mode.shape), shapes[:, number - 1])
                )
                place, place_error = fitted_digits(float(hertz(pole)), mode.frequency_error, 6)
                ratio, ratio_error = fitted_digits(float(damping(pole)), mode.damping_error, 3)
                cells = [place, ratio, f"{score:.3f}"]
                cells += [f"{damping(first):.3g}", f"{mode.stability:.2f}", f"{mode.support:.1f}"]
                cells += [place_error or "nan", ratio_error or "nan", mode.doubt]
            note = mode.note if mode else ""
            rows.append(dict(zip(COLUMNS, (route, number, *cells, source, note), strict=True)))
    write_table(path, rows, COLUMNS)


def main(job: Job) -> None:
    settings, paths = job.settings, job.inputs["filtered"]
    method = (job.results.verdict().best or RAW) if job.inputs.get("verdict") else paths[0].stem
    sources = {"raw": job.results[RAW], "filtered": job.results[method]}
    if job.inputs["accelerometer"]:
        sources["accelerometer"] = job.results["accelerometer"]
    # An earlier analysis of the same raw data has the routes that no filter changes.
    earlier = dict(np.load(job.inputs["earlier"])) if "earlier" in job.inputs else {}
    known = {key: each for key, each in earlier.items() if key.startswith(("raw", "accelerometer"))}
    modes = find(sources, settings, ["filtered"] if known else list(sources))
    found = known | as_arrays(modes, sources, settings)
    # Only from here on is the truth known: it numbers and scores what was found.
    truth = dict(np.load(job.inputs["truth"][0])) if job.inputs["truth"] else {}
    expected = list(
        truth["hertz"] if truth else settings.get("frequencies") or all_frequencies(found)
    )
    found |= {"expected": np.array(expected), "method": np.array(method)}
    last, decay = modes["filtered"], sources["raw"].metadata.get("window_decay", 0)
    if settings.get("whole_band"):
        last = replace(last, shapes=found[f"{ROUTES[-1]}/shapes"], scaling="largest")
    found |= {
        f"filtered/{key}": np.array(getattr(last, key))
        for key in ("shapes", "scaling", "notes", "warnings")
    }
    found["filtered/synthesis"] = last.synthesis.astype(np.complex64)  # it is only drawn
    np.savez(job.outputs["arrays"], allow_pickle=False, **found)
    numbered = numbered_modes(found, expected)
    _write_modes(job.outputs["table"], numbered, truth.get("shapes"), decay, last.source)
    if "shapes" in job.outputs:
        on_request = settings.get("doubtful", "frequencies" in settings)
        indices = enumerate(match(expected, hertz(last.poles)), 1)
        export = last.exported(
            {n: k for n, k in indices if k is not None and (on_request or not last.doubtful[k])}
        )
        write_shapes(job.outputs["shapes"], export)
        write_modes_uff(job.outputs["uff"], export)


if __name__ == "__main__":
    run_job(main)
