"""What a large model and a large sweep cost, beside SciPy's solver and the filter alone."""

import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from measuring import OUTPUT, Case, hardware, measure
from scipy import io, sparse
from scipy.sparse.linalg import eigsh

from prank.models import model_frfs
from workflow.scripts.common.tables import read_table, write_table

SNAKEFILE = Path(__file__).parents[1] / "Snakefile"
SIDES, MODES, MAX_HZ = (200, 150), 100, 250  # a free membrane of 30,000 DoFs
SWEEPS, RUNS = (10, 250, 1000, 4000), 48


def write_model(folder: Path) -> None:
    steps = [sparse.diags_array([-1.0, 1], offsets=[0, 1], shape=(n - 1, n)) for n in SIDES]
    io.mmwrite(folder / "K.mtx", 1e6 * sparse.kronsum(*(each.T @ each for each in steps)))
    io.mmwrite(folder / "M.mtx", 0.004 * sparse.eye_array(np.prod(SIDES)))


def ours(folder: Path) -> Callable[[], object]:
    """From the files to 30 × 10 FRFs."""
    paths = {"mass": folder / "M.mtx", "stiffness": folder / "K.mtx"}
    system = {key: path.name for key, path in paths.items()} | {"damping": 0.01, "modes": MODES}
    system |= {"outputs": list(range(1, 30_000, 1000)), "inputs": list(range(1, 30_000, 3000))}
    return lambda: model_frfs(system | {"max_hz": MAX_HZ}, paths)


def solver_alone(folder: Path) -> Callable[[], object]:
    mass, stiffness = (io.mmread(folder / f"{name}.mtx").tocsc() for name in "MK")
    return lambda: eigsh(stiffness, MODES, mass, sigma=-1000.0)


def sweep_seconds(folder: Path, runs: int, *flags: str) -> float:
    """Time Snakemake on a sweep of HiP over so many seeds of the paper's profile."""
    sweep = {"data": ["profile"], "methods": ["hip"], "seeds": runs}
    (folder / "sweep.json").write_text(json.dumps({"experiments": {"sweep": sweep}}))
    command = [sys.executable, "-m", "snakemake", "results/sweep/scores.csv", *flags]
    command += ["-s", str(SNAKEFILE), "--cores", "1", "--configfile", "sweep.json"]
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


def main(folder: Path) -> None:
    write_model(folder)
    model, solver = Case(ours, (folder,)), Case(solver_alone, (folder,))
    measure([model, solver], rounds=3)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1000
    found = {
        "a model of 30,000 DoFs, from its files to FRFs of 100 modes": (
            f"{model.median:.2g} s, {model.median / solver.median:.2f} times eigsh alone, in a "
            f"process of {peak:.0f} MB"
        )
    }
    plans = [f"{sweep_seconds(folder, runs, '--dry-run'):.1f} s" for runs in SWEEPS]
    found[f"a dry run of {', '.join(map(str, SWEEPS))} runs"] = ", ".join(plans)
    sweep_seconds(folder, 1)  # makes the data
    more = sweep_seconds(folder, 1 + RUNS)
    rows = read_table(folder / "results/sweep/scores.csv")
    own = np.median([float(row["seconds"]) for row in rows])
    found[f"a run of HiP on the profile, in a sweep of {RUNS}"] = (
        f"{more / RUNS:.2g} s; its filter takes {own:.2g} s"
    )
    write_table(OUTPUT / "experiments.csv", ({"simulated": k, "cost": v} for k, v in found.items()))
    print(hardware(), *(f"{name}: {cost}" for name, cost in found.items()), sep="\n")


if __name__ == "__main__":
    OUTPUT.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
