"""Time and peak memory of calls, each in a process of its own and in alternating rounds."""

import multiprocessing
import os
import platform
import re
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import scipy
from threadpoolctl import threadpool_limits
from tqdm import tqdm

OUTPUT = Path("results/benchmarks")
_call: Callable[[], object]


@dataclass
class Case:
    """`prepare(*arguments)` loads the input and returns the call to be measured."""

    prepare: Callable[..., Callable[[], object]]
    arguments: tuple = ()
    threads: int = 1
    repeats: int = 1  # per round
    seconds: list[float] = field(default_factory=list)
    peak_mb: float = np.nan

    @property
    def median(self) -> float:
        return float(np.median(self.seconds))

    @property
    def spread(self) -> float:
        """The width of the middle half of the times, over their median."""
        return float(np.ptp(np.percentile(self.seconds, [25, 75]))) / self.median


def measure(cases: list[Case], rounds: int) -> None:
    """Rounds let a machine's slow spells hit all cases alike."""
    with ExitStack() as stack:
        spawn = multiprocessing.get_context("spawn")
        workers = [stack.enter_context(ProcessPoolExecutor(1, spawn)) for _ in cases]
        for case, worker in zip(cases, workers, strict=True):
            worker.submit(_prepare, case).result()
        turns = [
            (case, worker)
            for _ in range(rounds)
            for repeat in range(max(case.repeats for case in cases))
            for case, worker in zip(cases, workers, strict=True)
            if repeat < case.repeats
        ]
        for case, worker in tqdm(turns, disable=None):
            seconds, peak_mb = worker.submit(_run).result()
            case.peak_mb = case.peak_mb if case.seconds else peak_mb
            case.seconds.append(seconds)


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return (
        f"{found[1] if found else platform.processor()}, {os.cpu_count()} cores, Python "
        f"{platform.python_version()}, NumPy {np.__version__}, SciPy {scipy.__version__}"
    )


def _prepare(case: Case) -> None:
    global _call
    warnings.simplefilter("ignore")
    _call = case.prepare(*case.arguments)
    threadpool_limits(case.threads)


def _run() -> tuple[float, float]:
    """Seconds, and the rise of the resident memory over what was loaded (Linux only)."""
    if (reset := Path("/proc/self/clear_refs")).exists():
        reset.write_text("5")
    before, start = _status_mb("VmRSS"), time.perf_counter()
    _call()
    return time.perf_counter() - start, _status_mb("VmHWM") - before


def _status_mb(name: str) -> float:
    status = Path("/proc/self/status")
    found = re.search(rf"{name}:\s*(\d+)", status.read_text()) if status.exists() else None
    return int(found[1]) * 1024 / 1e6 if found else np.nan
