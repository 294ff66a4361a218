"""Share work among the allowed cores, with BLAS on one thread in each.

The work is cut the same way for any number of threads, so the results are the same too.
"""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


def allowed_threads() -> int:
    """As many as BLAS may use, which follows CPU affinity, OMP_NUM_THREADS and threadpoolctl."""
    requested = os.environ.get("OMP_NUM_THREADS", "")
    fallback = int(requested) if requested.isdigit() else os.cpu_count()
    return min((pool["num_threads"] for pool in _blas().info()), default=fallback or 1)


@contextmanager
def single_threaded_blas() -> Iterator[None]:
    with _blas().limit(limits=1):
        yield


def blocks(count: int, size: int) -> list[slice]:
    size = max(size, 1)
    return [slice(first, min(first + size, count)) for first in range(0, count, size)]


def spread(
    work: Callable[[Task], Outcome], tasks: Sequence[Task], threads: int, label: str
) -> Iterator[Outcome]:
    """Yield `work(task)` in order. A long run shows a progress bar on a terminal."""
    outcomes = (
        _in_threads(work, tasks, threads) if min(threads, len(tasks)) > 1 else map(work, tasks)
    )
    if sys.stderr is None or not sys.stderr.isatty():
        return outcomes
    from tqdm import tqdm

    return iter(tqdm(outcomes, label, len(tasks), leave=False, unit="block", delay=1))


def _in_threads(
    work: Callable[[Task], Outcome], tasks: Sequence[Task], threads: int
) -> Iterator[Outcome]:
    # A short queue bounds the memory of waiting outcomes, and the delay after Ctrl-C.
    queue: deque[Future[Outcome]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for task in tasks:
            queue.append(pool.submit(work, task))
            if len(queue) > 2 * threads:
                yield queue.popleft().result()
        while queue:
            yield queue.popleft().result()
