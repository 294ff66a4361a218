"""What a user waits for, through each interface, from the start of the process to the last file.

`commands_release.csv` has these times beside those of the last release, run in turns.
"""

import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from measured import DATA, RELEASE, aircraft_of, unpack_release
from measuring import OUTPUT, hardware
from simulated import beam_frfs

import prank
from prank.bundle import ROOT
from workflow.scripts.common.tables import write_table

RUNS = 32  # of the sweep
PLATE = [DATA.resolve() / "plate/00A_Ref_1.MAT", "--step", "0.5", "--band", "10", "3200"]
SIMULATED = {"small": (6, 801), "large": (400, 4001)}  # responses and lines
CONFIG = {
    "datasets": {name: f"../{name}.npz" for name in SIMULATED},
    "experiments": {"sweep": {"data": ["profile"], "methods": ["hip"], "seeds": RUNS}},
}
SOURCES = {"the plate": PLATE, "the aircraft": ["../aircraft.npz"]}
SOURCES |= {f"{n} × {lines}, simulated": [f"../{k}.npz"] for k, (n, lines) in SIMULATED.items()}
PRANK = ["-c", "from prank.cli import main; main()"]
SNAKEMAKE = ["-m", "snakemake", "--cores", "all", "--configfile", "../config.json", "-s", "{}"]
IN_PYTHON = (
    "import prank; d = prank.read('../large.npz'); prank.modes(d, prank.denoise(d, 'adaptive'))"
)
TASKS: dict[str, tuple[list, int]] = {  # the arguments of Python, and the rounds
    **{
        f"prank {command} on {name}": ([*PRANK, command, *source, "-o", "out.uff", *flags], 3)
        for command, flags in (("filter", ["-m", "adaptive"]), ("modes", []))
        for name, source in SOURCES.items()
    },
    "denoise and modes in Python, on 400 × 4001": (["-c", IN_PYTHON], 3),
    "a report on 6 × 801": ([*SNAKEMAKE, "small"], 1),
    "a report on 400 × 4001": ([*SNAKEMAKE, "large"], 1),
    f"a sweep of {RUNS} runs of HiP": ([*SNAKEMAKE, "results/sweep/scores.csv"], 1),
    "the paper's three studies": ([*SNAKEMAKE, "four_dof", "profile", "camera"], 1),
}


def seconds(root: Path, arguments: list, folder: Path) -> np.ndarray:
    """Return the time and the CPU time with the project in `root`, in a new `folder`."""
    folder.mkdir()
    command = [sys.executable, *(root / "Snakefile" if k == "{}" else k for k in arguments)]
    environment = os.environ | {"PYTHONPATH": str(root / "src"), "PYTHONDONTWRITEBYTECODE": ""}
    start = _clocks()
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
    taken = _clocks() - start
    shutil.rmtree(folder)
    return taken


def _clocks() -> np.ndarray:
    return np.array([time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])])


def main(folder: Path) -> None:
    if not (DATA / "aircraft").is_dir():
        sys.exit("This needs the sets plate and aircraft. Set PRANK_DATA to their folder.")
    unpack_release(folder)
    (folder / "config.json").write_text(json.dumps(CONFIG))
    hits = np.load(DATA / "aircraft/hits.npz")["last_hit"]
    prank.write(folder / "aircraft.npz", aircraft_of(hits))
    for name, (responses, lines) in SIMULATED.items():
        frfs = beam_frfs(responses, lines, seed=7)
        prank.write(folder / f"{name}.npz", prank.Dataset(frfs, np.arange(lines)))
    roots, rows = (ROOT, folder / "released"), []
    for each in roots:  # as an install does
        subprocess.run([sys.executable, "-m", "compileall", "-q", "src", "workflow"], cwd=each)
    for name, (arguments, rounds) in TASKS.items():
        times = [[seconds(k, arguments, folder / "run") for k in roots] for _ in range(rounds)]
        ours, theirs = np.median(times, axis=0)
        rows.append({"task": name, "seconds": f"{ours[0]:.2g}", "cpu_seconds": f"{ours[1]:.3g}"})
        rows[-1] |= {
            "speed_up": f"{theirs[0] / ours[0]:.2f}",
            "less_cpu": f"{theirs[1] / ours[1]:.2f}",
        }
        print(*rows[-1].values(), sep=", ")
    OUTPUT.mkdir(parents=True, exist_ok=True)
    write_table(OUTPUT / "commands_release.csv", rows)
    write_table(OUTPUT / "commands.csv", (dict(list(row.items())[:3]) for row in rows))
    print(hardware(), f"The ratios are against {RELEASE}.", sep="\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
