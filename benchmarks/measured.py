"""Speed on measured sets: `adaptive`, the modes, and HiP against the literal algorithm.

`release.csv` has our times against those of the last release, side by side in the same run.
The sets come from the folder in PRANK_DATA; tests/README.md lists their sources.
"""

import importlib
import io
import os
import subprocess
import sys
import tarfile
import tempfile
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from types import ModuleType

import numpy as np
from measuring import OUTPUT, Case, hardware, measure
from speed import Call, ours, plain_ffts, profile_frfs, rounded

import prank
from prank.models import add_noise, superpose
from workflow.scripts.common.tables import write_table
from workflow.scripts.datasets.mirror import block_frfs, hann_frfs

RELEASE = "a10db42"
ROUNDS = 3
DATA = Path(os.environ.get("PRANK_DATA", "results/downloads"))
HIGH_RANK = ("aircraft", "beam-uff")
MOST_SERIES = 8  # of the literal Hankel stage; beyond, its time is extrapolated
PAPER = "profile (simulated)"
ON_PAPER = {"hip": 30, "ph": 5}  # the runs of each in a round


def aircraft_of(frfs: np.ndarray) -> prank.Dataset:
    return prank.Dataset(frfs.astype(complex), 5 + np.arange(frfs.shape[2]) / 8)


def measured_sets(folder: Path) -> Iterator[tuple[str, prank.Dataset]]:
    records = [[folder / f"mirror/{c}_300mV_{p}.npy" for p in ("train", "test")] for c in "uy"]
    readers = {
        "aircraft": lambda: aircraft_of(np.load(folder / "aircraft/hits.npz")["last_hit"]),
        "plate": lambda: prank.read(folder / "plate/00A_Ref_1.MAT", step=0.5, band=(10, 3200)),
        "mirror": lambda: block_frfs(*records)[0],
        "mirror/Hann": lambda: hann_frfs(*records)[0],
        "repeated-hits": lambda: prank.read(folder / "repeated-hits/measurements_1.npy", force=1),
        "beam-uff": lambda: prank.read(sorted((folder / "beam-uff").glob("*.uff"))),
    }
    for name, read in readers.items():
        if (folder / name.partition("/")[0]).is_dir():
            yield name.replace("/", ", "), read()
        else:
            print(f"{name} is left out: {folder / name} does not exist. Set PRANK_DATA.")


def unpack_release(folder: Path) -> None:
    done = subprocess.run(["git", "archive", RELEASE], capture_output=True)
    if done.returncode:
        sys.exit(f"This needs a git clone with the commit {RELEASE}: {done.stderr.decode()}")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extractall(folder / "released", filter="data")


def import_released(folder: Path, name: str) -> ModuleType:
    """In place of today's packages, which this process then no longer has."""
    for loaded in [each for each in sys.modules if each.startswith("prank")]:
        del sys.modules[loaded]
    sys.path.insert(0, str(folder / "released/src"))
    module = importlib.import_module(name)
    assert Path(module.__file__).is_relative_to(folder)
    return module


def released(path: Path, method: str) -> Call:
    package, data = import_released(path.parent, "prank"), np.load(path)
    return lambda: package.denoise(data, method)


def aircraft_modes(path: Path, of_release: bool) -> Call:
    package, frfs = import_released(path.parent, "prank") if of_release else prank, np.load(path)
    raw = package.Dataset(frfs, aircraft_of(frfs).abscissa)
    filtered = replace(raw, data=package.denoise(raw, "adaptive").data)
    package.modes(raw, band=(10, 30))  # loads pyEMA
    return lambda: package.modes(raw, filtered)


def square_part(passive: bool | str) -> Call:
    """`adaptive` on a simulated accelerance of 24 × 24 × 2001, with 20 modes."""
    rng = np.random.default_rng(0)
    shapes, natural = rng.normal(size=(24, 20)), rng.uniform(100, 2200, 20)
    frfs = add_noise(
        superpose(shapes, shapes, natural, 0.01, np.arange(2001.0), True), 0, b=0.2, d=0.2
    )
    return lambda: prank.denoise(frfs, "adaptive", passive=passive)


def main(folder: Path) -> None:
    warnings.simplefilter("ignore", prank.PrankWarning)
    unpack_release(folder)
    sets = {name: each.data for name, each in measured_sets(DATA)}
    sets[PAPER] = profile_frfs()
    # Each comparison has our case, and the rival's cases with the factor on the time of each.
    pairs: dict[tuple[str, str, str], tuple[Case, list[tuple[Case, float]]]] = {}
    for name, data in sets.items():
        np.save(path := folder / f"{name}.npy", data)
        label = f"{name}, {' × '.join(map(str, data.shape))}"
        for method, repeats in ({"adaptive": 3} | (ON_PAPER if name == PAPER else {})).items():
            rival = Case(released, (path, method), repeats=repeats)
            own = Case(ours, (path, method), repeats=repeats)
            pairs[label, method, RELEASE] = own, [(rival, 1)]
        if name == "aircraft":
            own, rival = (Case(aircraft_modes, (path, flag)) for flag in (False, True))
            pairs[label, "modes", RELEASE] = own, [(rival, 1)]
        if name in HIGH_RANK:
            np.save(series := folder / f"{name} prfs.npy", prfs := prank.denoise(data, "prf").prfs)
            if len(prfs) <= MOST_SERIES:
                rival_name, rivals = "literal", [(Case(ours, (path, "hip", "dense")), 1.0)]
            else:
                rival_name = "literal, extrapolated from 3 series"
                first, second = (path, "prf", "dense"), (series, "hankel", "dense", 3)
                rivals = [(Case(ours, first), 1), (Case(ours, second), len(prfs) / 3)]
            repeats = 3 if len(prfs) <= MOST_SERIES else 1
            own, on_two = (Case(ours, (path, "hip"), threads, repeats) for threads in (1, 2))
            pairs[label, "hip", rival_name] = own, rivals
            pairs[label, "hip", RELEASE] = own, [(Case(released, (path, "hip"), 1, repeats), 1)]
            pairs[label, "hip on two cores", "one core"] = on_two, [(own, 1)]
    on_two, own = (Case(plain_ffts, (threads,), threads, repeats=4) for threads in (2, 1))
    pairs["control", "plain FFTs on two cores", "one core"] = on_two, [(own, 1)]
    passive, plain = (Case(square_part, (flag,), repeats=4) for flag in ("accelerance", False))
    pairs["simulated, 24 × 24 × 2001", "adaptive, passive", "adaptive"] = passive, [(plain, 1)]
    cases = (case for own, rivals in pairs.values() for case in (own, *(r for r, _ in rivals)))
    measure(list({id(case): case for case in cases}.values()), ROUNDS)

    tables: dict[str, list[dict[str, str]]] = {"measured": [], "release": []}
    for (label, method, rival_name), (own, rivals) in sorted(pairs.items(), key=lambda p: p[0][1]):
        seconds = sum(factor * case.median for case, factor in rivals)
        row = {"set": label, "method": method, "our_seconds": rounded(own.median)}
        rival = {
            "against": rival_name,
            "its_seconds": rounded(seconds),
            "speed_up": rounded(seconds / own.median),
        }
        if rival_name == RELEASE:
            tables["release"].append(row | rival)
            rival = dict.fromkeys(rival, "")
        if rival["against"] or method != "hip":
            tables["measured"].append(row | rival)
    OUTPUT.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        write_table(OUTPUT / f"{name}.csv", rows)
        print((OUTPUT / f"{name}.csv").read_text("utf-8"))
    print(hardware())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
