"""Speed on measured sets: `adaptive` against the last release, HiP against the literal one, and
both against themselves without the uncertainty and the search for suspects.

The sets come from the folder in PRANK_DATA; docs/architecture.md lists their sources.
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
from pathlib import Path
from unittest.mock import patch

import numpy as np
from measuring import OUTPUT, Case, hardware, measure
from speed import Call, ours, profile_frfs, rounded

import prank
from prank import denoising
from prank.adaptive import group, residues
from prank_study.datasets.repeats.mirror import block_frfs
from prank_study.outputs.tables import write_table

RELEASE = "9087dca"
ROUNDS = 3
PROCESSES = 10  # two that run the same code differ by a few percent, which would hide the checks
HIGH_RANK = ("aircraft", "beam-uff")
MOST_SERIES = 8  # of the literal Hankel stage; beyond, its time is extrapolated
UNCHECKED = "itself, unchecked"
PAPER = "profile (simulated)"


def measured_sets(folder: Path) -> Iterator[tuple[str, np.ndarray]]:
    records = ([folder / f"mirror/{c}_300mV_{p}.npy" for p in ("train", "test")] for c in "uy")
    readers = {
        "aircraft": lambda: np.load(folder / "aircraft/hits.npz")["last_hit"].astype(complex),
        "plate": lambda: prank.read(folder / "plate/00A_Ref_1.MAT", step=0.5).data[..., 20:],
        "mirror": lambda: block_frfs(*records)[0].data,
        "repeated-hits": lambda: (
            prank.read(folder / "repeated-hits/measurements_1.npy", force=1).data
        ),
        "beam-uff": lambda: prank.read(sorted((folder / "beam-uff").glob("*.uff"))).data,
    }
    for name, read in readers.items():
        if (folder / name).is_dir():
            yield name, read()
        else:
            print(f"{name} is left out: {folder / name} does not exist. Set PRANK_DATA.")


def unpack_release(folder: Path) -> None:
    """As the package `released`, which can be imported beside today's."""
    done = subprocess.run(["git", "archive", f"{RELEASE}:src/prank"], capture_output=True)
    if done.returncode:
        sys.exit(f"This needs a git clone with the commit {RELEASE}: {done.stderr.decode()}")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extractall(folder / "released", filter="data")


def released(path: Path, method: str) -> Call:
    sys.path.append(str(path.parent))
    package, data = importlib.import_module("released"), np.load(path)
    return lambda: package.denoise(data, method)


def unchecked(path: Path, method: str) -> Call:
    """Each case has a process of its own, so the patches stay."""

    def no_share(svd: tuple, gains: object, smoothed: object, terms: np.ndarray) -> np.ndarray:
        return np.zeros((len(svd[0]), len(terms)), np.float32)

    def nothing_shared(*arguments: np.ndarray) -> np.ndarray:
        return np.zeros((2, arguments[-1].max() + 1, 1), np.float32)

    patch.object(denoising, "find_suspects", lambda *_: ()).start()
    patch.object(residues, "kept_share", no_share).start()
    patch.object(residues, "fitted_noise", lambda *_: 0).start()
    patch.object(group, "shared_variances", nothing_shared).start()
    patch.object(group, "filtered_variance", lambda own, *_: own).start()
    return ours(path, method)


def main(folder: Path) -> None:
    warnings.simplefilter("ignore", prank.PrankWarning)
    unpack_release(folder)
    sets = dict(measured_sets(Path(os.environ.get("PRANK_DATA", "results/downloads"))))
    sets[PAPER] = profile_frfs()
    # Each comparison has our case, and the rival's cases with the factor on the time of each.
    pairs: dict[tuple[str, str, str], tuple[Case, list[tuple[Case, float]]]] = {}
    for name, data in sets.items():
        np.save(path := folder / f"{name}.npy", data)
        label = f"{name}, {' × '.join(map(str, data.shape))}"
        for method, repeats in {"adaptive": 1, **({"hip": 30} if name == PAPER else {})}.items():
            rival = Case(released, (path, method), repeats=repeats)
            own = Case(ours, (path, method), repeats=max(repeats, 3))
            pairs[label, method, RELEASE] = own, [(rival, 1)]
            if name in (PAPER, "aircraft"):
                full, bare = (
                    Case(f, own.arguments, repeats=own.repeats) for f in (ours, unchecked)
                )
                pairs[label, method, UNCHECKED] = full, [(bare, 1)]
        if name in HIGH_RANK:
            np.save(series := folder / f"{name} prfs.npy", prfs := prank.denoise(data, "prf").prfs)
            if len(prfs) <= MOST_SERIES:
                rival_name, rivals = "literal", [(Case(ours, (path, "hip", "dense")), 1.0)]
            else:
                rival_name = "literal, extrapolated from 3 series"
                first, second = (path, "prf", "dense"), (series, "hankel", "dense", 3)
                rivals = [(Case(ours, first), 1), (Case(ours, second), len(prfs) / 3)]
            pairs[label, "hip", rival_name] = Case(ours, (path, "hip")), rivals
    cases = {key: [own, *(r for r, _ in rivals)] for key, (own, rivals) in pairs.items()}
    measure([c for key, each in cases.items() if UNCHECKED not in key for c in each], ROUNDS)
    for _ in range(PROCESSES):
        measure([c for key, each in cases.items() if UNCHECKED in key for c in each], 1)

    rows, gains = [], []
    for (label, method, rival_name), (own, rivals) in pairs.items():
        seconds = sum(factor * case.median for case, factor in rivals)
        gains += [seconds / own.median] * (rival_name == RELEASE and not label.startswith(PAPER))
        figures = map(rounded, (seconds, own.median, seconds / own.median))
        rows.append((label, method, rival_name, *figures))
    if gains:
        mean = rounded(np.exp(np.log(gains).mean()))
        rows.append(("measured sets, geometric mean", "adaptive", RELEASE, "", "", mean))
    columns = ("set", "method", "against", "its_seconds", "our_seconds", "speed_up")
    rows.sort(key=lambda row: row[1])
    OUTPUT.mkdir(parents=True, exist_ok=True)
    write_table(OUTPUT / "measured.csv", (dict(zip(columns, row, strict=True)) for row in rows))
    print((OUTPUT / "measured.csv").read_text("utf-8"), hardware(), sep="")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
