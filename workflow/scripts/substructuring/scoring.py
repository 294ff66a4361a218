"""Filter the parts' noisy FRFs, join them, and hold the result against the assembled model."""

import warnings
from collections import defaultdict

import numpy as np

import prank
from prank import Channel, Dataset
from prank.denoising import METHODS, MobilityBlock, make_passive, passive_share
from prank.modal import damping, hertz, match
from prank.models import couple, decouple
from prank.scores import force_error
from workflow.scripts.common.filtering import apply
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.tables import write_table
from workflow.scripts.config.settings import BENCHMARKS, Settings
from workflow.scripts.robustness.scoring import peaks_invented
from workflow.scripts.substructuring.parts import JOINT, Model, models

COMPARED = {method: {"method": method} for method in ("noisy", *BENCHMARKS["substructuring"])}
DOFS = [(1, way) for way in range(1, 7)] + [(node, way) for node in (2, 3) for way in (1, 2, 3)]
OUTPUTS = tuple(Channel("", *dof, quantity=12) for dof in DOFS)
INPUTS = tuple(Channel("", *dof, quantity=13) for dof in DOFS)
PATHS = np.s_[6:, :3]  # from the three forces at the joint to the sensors
SHOWN = (8, 11)  # the FRF of the figure: from one sensor to the other, upwards
CLEAR_LINES = 10  # a mode of the assembly counts if it is so far from both ends of the band


def lines_of(settings: Settings) -> np.ndarray:
    """In Hz, without 0 Hz, where a free body has no receptance."""
    return settings["step_hz"] * np.arange(1, round(settings["max_hz"] / settings["step_hz"]) + 1)


def sizes_of(frfs: np.ndarray) -> np.ndarray:
    """(DoFs, DoFs, 1): a typical size of each FRF, from the medians of the driving points."""
    roots = np.sqrt(np.median(np.abs(frfs.diagonal()), axis=0))
    return np.outer(roots, roots)[..., None]


def cleaned(
    noisy: np.ndarray, lines: np.ndarray, threads: int, runs: dict[str, Settings] = COMPARED
) -> dict[tuple[str, bool], np.ndarray]:
    """By method, and whether it was made passive.

    The FRFs are filtered at one size, or the rotations' units would drown all else in the paper's
    filters.
    """
    sizes = sizes_of(noisy)
    dataset, found = Dataset(noisy / sizes, lines, OUTPUTS, INPUTS), {}
    block = MobilityBlock.of(dataset)
    for method, run in runs.items():
        data = (dataset if method == "noisy" else apply(dataset, run, threads)).data
        found[method, False] = sizes * data
        if method in METHODS and METHODS[method].fits_resonances:  # so it uses reciprocity
            data = prank.denoise(dataset, method, threads=threads, passive=True).data
        else:
            data = make_passive(block, data)
        found[method, True] = sizes * data
    return found


def modal_errors(coupled: np.ndarray, lines: np.ndarray, assembly: Model) -> dict[str, str]:
    """The modes of the coupled driving points against those of the assembled model."""
    true = assembly.poles()
    true = true[(hertz(true) > lines[CLEAR_LINES]) & (hertz(true) < lines[-CLEAR_LINES])]
    points = (coupled / sizes_of(coupled)).diagonal().T
    with warnings.catch_warnings(action="ignore", category=prank.PrankWarning):
        found = prank.modes(Dataset(points[:, None], lines), form="accelerance")
    pairs = [(k, j) for k, j in enumerate(match(hertz(true), found.frequency)) if j is not None]
    ours, theirs = [j for _, j in pairs], true[[k for k, _ in pairs]]
    ratios = found.frequency[ours] / hertz(theirs), found.damping[ours] / damping(theirs)
    frequency, decay = (100 * np.median(np.abs(each - 1)) if pairs else np.nan for each in ratios)
    return {
        "modes_found": f"{len(pairs)} of {len(true)}",
        "frequency_error_percent": f"{frequency:.2g}",
        "damping_error_percent": f"{decay:.0f}",
    }


def main(job: Job) -> None:
    settings, lines = job.settings, lines_of(job.settings)
    runs = settings.get("joined") or COMPARED  # a further method has a job of its own
    case, structures = settings["case"], models(settings)
    _, second, assembly = (each.accelerance(lines) for each in structures)
    measured = [each.accelerance(lines, case.get("misplaced", False)) for each in structures]
    scores: dict[tuple[str, bool], dict[str, list]] = defaultdict(lambda: defaultdict(list))
    modes, curves, sizes = {}, {"hertz": lines, "reference": assembly[SHOWN]}, sizes_of(assembly)
    for seed in range(settings["seed"], settings["seed"] + settings["seeds"]):
        rng = np.random.default_rng(seed)
        noises = (rng.normal(size=(*assembly.shape, 2)) @ [1, 1j] / np.sqrt(2) for _ in measured)
        a, b, whole = (
            cleaned(frfs + case["noise"] * sizes_of(frfs) * noise, lines, job.threads, runs)
            for frfs, noise in zip(measured, noises, strict=True)
        )
        for key in a:
            coupled, own = couple(a[key], b[key], JOINT), scores[key]
            own["coupled"].append(1 - prank.consistency(assembly, coupled))
            for name, extended in (("decoupled", False), ("decoupled_extended", True)):
                part = decouple(whole[key], a[key], JOINT, extended)
                own[name].append(1 - prank.consistency(second[JOINT, JOINT], part))
            own["force_error"].append(force_error(assembly[PATHS], whole[key][PATHS]))
            own["false_peaks"].append(
                peaks_invented(
                    *((each / sizes).reshape(-1, len(lines)) for each in (assembly, coupled))
                )
            )
            share = passive_share(Dataset(coupled, lines, OUTPUTS, INPUTS), coupled)
            own["active_lines_percent"].append(100 * (1 - (share or 0)))
            if seed == settings["seed"]:
                modes[key] = modal_errors(coupled, lines, structures[2])
                curves[f"{key[0]}_passive" if key[1] else key[0]] = coupled[SHOWN]
    if "curves" in job.outputs:
        np.savez(job.outputs["curves"], allow_pickle=False, **curves)
    rows = (
        {"case": settings["name"], "simulated_data": f"{method}, passive" if passive else method}
        | {name: f"{np.mean(values):.3g}" for name, values in own.items()}
        | modes[method, passive]
        for (method, passive), own in scores.items()
    )
    write_table(job.outputs["table"], rows)


if __name__ == "__main__":
    run_job(main)
