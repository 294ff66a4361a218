"""Our solver against the literal algorithm, today's alternatives and the floor: `make bench`."""

import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from measuring import OUTPUT, Case, hardware, measure
from scipy import fft
from scipy.sparse.linalg import LinearOperator, svds
from simulated import beam_frfs

import prank
from prank.core import antidiagonal_lengths, to_time
from workflow.scripts.common.tables import write_table
from workflow.scripts.config import settings as config
from workflow.scripts.profile import system

Call = Callable[[], object]
ROUNDS = 3
CLOSE_REPEATS = 10  # for one core against two: a shared machine's jitter is as large as the gain
SAMPLED = 16


def ours(path: Path, method: str, solver: str = "fast", count: int | None = None) -> Call:
    data = np.load(path)[:count]
    return lambda: prank.denoise(data, method, solver=solver)


def one_by_one(path: Path) -> Call:
    series = np.load(path)
    return lambda: [prank.denoise(each, "hankel") for each in series]


def scipy_svds(path: Path, ranks: list[int], solver: str) -> Call:
    def ssa(series: np.ndarray, rank: int) -> np.ndarray:
        size, padded = (len(series) + 1) // 2, 1 << len(series).bit_length()
        spectrum = fft.rfft(series, padded)

        def product(vector: np.ndarray) -> np.ndarray:
            return fft.irfft(spectrum * fft.rfft(vector.ravel(), padded).conj())[:size]

        hankel = LinearOperator((size, size), product, product, dtype=float)
        left, values, right = svds(hankel, rank, solver=solver, rng=0)
        sums = fft.irfft(values @ (fft.rfft(left.T, padded) * fft.rfft(right, padded)))
        return sums[: len(series)] / antidiagonal_lengths(size, size)

    signals = np.load(path)
    return lambda: list(map(ssa, signals, ranks))


def pyts_ssa(path: Path, rank: int) -> Call:
    from pyts.decomposition import SingularSpectrumAnalysis as Ssa

    series = np.load(path)[:1]
    Ssa(window_size=4, groups=[np.arange(2)]).fit_transform(series[:, :20])  # compiles
    ssa = Ssa(window_size=(series.shape[1] + 1) // 2, groups=[np.arange(rank)])
    return lambda: ssa.fit_transform(series)


def pyfbs_prf(path: Path, rank: int) -> Call:
    from pyfbs.utility import prf

    lines_first = np.moveaxis(np.load(path), 2, 0).copy()
    return lambda: prf(lines_first, rank)


def floor(path: Path) -> Call:
    data = np.load(path)
    flat = data.reshape(-1, data.shape[2]).view(float)
    return lambda: np.linalg.eigvalsh(flat @ flat.T)


def plain_ffts(threads: int) -> Call:
    """Work with nothing shared, to show what a second core is worth on this machine."""
    block = np.ones((32, 4096))

    def work(_: int) -> None:
        spectra = np.fft.rfft(block)
        for _ in range(100):
            np.fft.rfft(block, out=spectra)

    return lambda: list(ThreadPoolExecutor(threads).map(work, range(20)))


def profile_frfs() -> np.ndarray:
    settings = config.load({}, Path())["profile"]
    return system.disturbed(system.reference(settings), settings, settings["seed"]).data


def main(folder: Path) -> None:
    noisy = profile_frfs()
    first_stage, beam = prank.denoise(noisy, "prf"), beam_frfs(968, 3689)
    flat = first_stage.data.reshape(-1, noisy.shape[2])
    series = to_time(flat[np.linspace(0, len(flat) - 1, SAMPLED).astype(int)])
    ranks = [max(each.rank, 1) for each in prank.denoise(series, "hankel").hankel]
    prfs = prank.denoise(beam, "prf").prfs
    names = ("bar", "series", "camera", "camera_prfs")
    bar, irfs, camera, camera_prfs = (folder / f"{name}.npy" for name in names)
    for path, array in ((bar, noisy), (irfs, series), (camera, beam), (camera_prfs, prfs)):
        np.save(path, array)

    cases = {
        "hip": Case(ours, (bar, "hip"), repeats=7),
        "adaptive": Case(ours, (bar, "adaptive"), repeats=3),
        "ph": Case(ours, (bar, "ph"), repeats=CLOSE_REPEATS),
        "ph 2": Case(ours, (bar, "ph"), threads=2, repeats=CLOSE_REPEATS),
        "ffts": Case(plain_ffts, (1,), repeats=CLOSE_REPEATS),
        "ffts 2": Case(plain_ffts, (2,), threads=2, repeats=CLOSE_REPEATS),
        "prf": Case(ours, (bar, "prf"), repeats=7),
        "floor": Case(floor, (bar,), repeats=7),
        "hankel": Case(ours, (irfs, "hankel"), repeats=7),
        "hankel alone": Case(one_by_one, (irfs,), repeats=7),
        "arpack": Case(scipy_svds, (irfs, ranks, "arpack"), repeats=7),
        "propack": Case(scipy_svds, (irfs, ranks, "propack"), repeats=7),
        "camera": Case(ours, (camera, "hip"), repeats=7),
        "dense hip": Case(ours, (bar, "hip", "dense")),
        "dense prf": Case(ours, (bar, "prf", "dense")),
        "dense hankel": Case(ours, (irfs, "hankel", "dense", 2)),
        "dense camera prf": Case(ours, (camera, "prf", "dense")),
        "dense camera hankel": Case(ours, (camera_prfs, "hankel", "dense", 1)),
    }
    if find_spec("pyts"):
        cases["pyts"] = Case(pyts_ssa, (irfs, ranks[0]))
    if find_spec("pyfbs"):
        cases["pyfbs"] = Case(pyfbs_prf, (bar, first_stage.prf.rank))
    measure(list(cases.values()), ROUNDS)
    report(cases, len(flat), len(prfs))


def rounded(value: float) -> str:
    return np.format_float_positional(value, 3, fractional=False, trim="-")


def report(cases: dict[str, Case], responses: int, camera_rank: int) -> None:
    seconds = {name: case.median for name, case in cases.items()}
    for name in ("hankel", "hankel alone", "arpack", "propack"):
        seconds[name] /= SAMPLED
    seconds["dense hankel"] /= 2
    per_series = seconds["dense hankel"]
    seconds["dense ph"] = seconds["dense prf"] + responses * per_series
    seconds["dense camera"] = (
        seconds["dense camera prf"] + camera_rank * seconds["dense camera hankel"]
    )
    tasks = {  # each task's first solver is the one that the others are compared with
        "HiP, 21 × 23 × 2001": {
            "dense hip": "literal",
            "hip": "ours",
            "adaptive": "ours, adaptive instead",
        },
        "PH, 21 × 23 × 2001": {"dense ph": "literal, extrapolated from 2 series", "ph": "ours"},
        "HiP, 968 × 1 × 3689": {
            "dense camera": "literal, extrapolated from 1 series",
            "camera": "ours",
        },
        "Hankel, per series": {
            "dense hankel": "literal",
            "pyts": "pyts SSA, given the rank",
            "arpack": "svds (ARPACK), given the rank",
            "propack": "svds (PROPACK), given the rank",
            "hankel alone": "ours, one call per series",
            "hankel": f"ours, {SAMPLED} series per call",
        },
        "PRF, 21 × 23 × 2001": {
            "dense prf": "literal",
            "pyfbs": "pyFBS prf, given the rank",
            "prf": "ours",
            "floor": "floor: Gram matrix and eigenvalues",
        },
        "PH on two cores": {
            "ph": "ours, one core",
            "ph 2": "ours, two cores",
        },
        "Control: plain FFTs": {"ffts": "one thread", "ffts 2": "two threads"},
    }
    rows = [
        {
            "simulated_task": task,
            "solver": solver,
            "seconds": rounded(seconds[name]),
            "spread_percent": f"{100 * cases[name].spread:.0f}" if name in cases else "",
            "speed_up": rounded(seconds[next(iter(solvers))] / seconds[name]),
            "peak_mb": f"{cases[name].peak_mb:.0f}" if name in cases else "",
        }
        for task, solvers in tasks.items()
        for name, solver in solvers.items()
        if name in seconds
    ]
    OUTPUT.mkdir(parents=True, exist_ok=True)
    write_table(OUTPUT / "speed.csv", rows)
    write_table(OUTPUT / "hardware.csv", [{"hardware": hardware()}])
    for row in rows:
        print("{:22}{:40}{:>9} s{:>4} %{:>8} ×{:>6} MB".format(*row.values()))
    print(
        hardware(),
        *(f"{name} is not installed." for name in ("pyts", "pyfbs") if name not in cases),
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
