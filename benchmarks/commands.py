"""Whole commands as a user runs them, from the start of the process to the written file.

`commands_release.csv` has their times beside those of the last release, run in turns.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from measured import DATA, RELEASE, aircraft_of, unpack_release
from measuring import OUTPUT, hardware

import prank
from workflow.scripts.common.tables import write_table

ROUNDS = 3
PLATE = [DATA.resolve() / "plate/00A_Ref_1.MAT", "--step", "0.5", "--band", "10", "3200"]
DAM = [DATA.resolve() / "dam/dam0.unv"]
COMMANDS = {
    "prank --help": ["--help"],
    "prank filter -m hip on dam": ["filter", *DAM, "-o", "out.uff", "-m", "hip"],
    "prank filter -m adaptive on dam": ["filter", *DAM, "-o", "out.uff", "-m", "adaptive"],
    "prank filter -m adaptive on plate": ["filter", *PLATE, "-o", "out.uff", "-m", "adaptive"],
    "prank modes on aircraft": ["modes", "aircraft.npz", "-o", "out.uff"],
    "prank modes on plate": ["modes", *PLATE, "-o", "out.uff"],
}


def seconds(source: Path, arguments: list, folder: Path) -> float:
    command = [sys.executable, "-c", "from prank.cli import main; main()", *arguments]
    environment = os.environ | {"PYTHONPATH": str(source), "PYTHONDONTWRITEBYTECODE": ""}
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


def main(folder: Path) -> None:
    if not (DATA / "aircraft").is_dir():
        sys.exit("This needs the sets dam, plate and aircraft. Set PRANK_DATA to their folder.")
    unpack_release(folder)
    hits = np.load(DATA / "aircraft/hits.npz")["last_hit"]
    prank.write(folder / "aircraft.npz", aircraft_of(hits))
    sources, rows = (Path(prank.__file__).parents[1], folder / "released"), []
    for each in sources:  # compiles the bytecode, as an install does
        seconds(each, ["modes", *DAM], folder)
    for name, arguments in COMMANDS.items():
        times = [[seconds(each, arguments, folder) for each in sources] for _ in range(ROUNDS)]
        ours, theirs = np.median(times, axis=0)
        rows.append({"command": name, "seconds": f"{ours:.2g}", RELEASE: f"{theirs:.2g}"})
        rows[-1]["speed_up"] = f"{theirs / ours:.2f}"
        print(*rows[-1].values(), sep=", ")
    OUTPUT.mkdir(parents=True, exist_ok=True)
    write_table(OUTPUT / "commands_release.csv", rows)
    write_table(OUTPUT / "commands.csv", (dict(list(row.items())[:2]) for row in rows))
    print(hardware())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
