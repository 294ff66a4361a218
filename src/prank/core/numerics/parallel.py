"""Share work among the allowed cores, with BLAS on one thread in each.

Sums are cut the same way for any number of threads, so the results are the same too.
"""

import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeVar

import numpy as np

BUFFERED_NUMBERS = 1024  # shorter rows do gain from being joined

Task = TypeVar("Task")
Done = TypeVar("Done")


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@dataclass
class _Limit:
    """BLAS has one setting for the whole process, so calls that overlap share one limit."""

    lock: threading.RLock = field(default_factory=threading.RLock)
    holders: int = 0
    threads_before: int = 0
    limiter: Any = None


_LIMIT = _Limit()


def allowed_threads() -> int:
    """Count the threads that BLAS may use, by CPU affinity, OMP_NUM_THREADS and threadpoolctl."""
    requested = os.environ.get("OMP_NUM_THREADS", "")
    fallback = int(requested) if requested.isdigit() else os.cpu_count()
    with _LIMIT.lock:
        if _LIMIT.holders:
            return _LIMIT.threads_before
        return min((pool["num_threads"] for pool in _blas().info()), default=fallback or 1)


@contextmanager
def own_threads() -> Iterator[None]:
    """Limit BLAS to one thread. The last caller out restores the user's setting.

    NumPy is also kept from joining rows of some thousand numbers in a buffer, here and in `spread`.
    It does so to save a loop's overhead, but the copies cost more than the sums and products.
    """
    with _LIMIT.lock:
        if not _LIMIT.holders:
            _LIMIT.threads_before = allowed_threads()
            _LIMIT.limiter = _blas().limit(limits=1)
            _hand_over()
        _LIMIT.holders += 1
    try:
        with np.errstate():  # which restores the buffer's size
            np.setbufsize(BUFFERED_NUMBERS)
            yield
    finally:
        with _LIMIT.lock:
            _LIMIT.holders -= 1
            if not _LIMIT.holders:
                _LIMIT.limiter.restore_original_limits()
                _hand_over()


def _hand_over() -> None:
    """Release the limit: threadpoolctl 3.8 obeys only its setter, until that leaves a `with`."""
    with _blas().limit(limits=None):
        pass


def blocks(count: int, size: int) -> list[slice]:
    """Cut `count` items into slices of this `size`. The last may be shorter."""
    size = max(size, 1)
    return [slice(first, min(first + size, count)) for first in range(0, count, size)]


def spread(
    work: Callable[[Task], Done], tasks: Sequence[Task], threads: int, label: str
) -> Iterator[Done]:
    """Yield `work(task)` in order. A long run shows a progress bar on a terminal."""
    workers = min(threads, len(tasks))
    outcomes = map(work, tasks) if workers < 2 else _in_threads(work, tasks, workers)
    if sys.stderr is None or not sys.stderr.isatty():
        return outcomes
    return _with_progress(outcomes, label, len(tasks))


def _with_progress(outcomes: Iterator[Done], label: str, count: int) -> Iterator[Done]:
    from tqdm import tqdm

    return iter(tqdm(outcomes, label, count, leave=False, unit="block", delay=1))


def _in_threads(
    work: Callable[[Task], Done], tasks: Sequence[Task], workers: int
) -> Iterator[Done]:
    # A short queue bounds the memory of waiting outcomes, and the delay after Ctrl-C.
    queue: deque[Future[Done]] = deque()
    with ThreadPoolExecutor(
        workers, initializer=np.setbufsize, initargs=(np.getbufsize(),)
    ) as pool:
        for task in tasks:
            queue.append(pool.submit(work, task))
            if len(queue) > 2 * workers:
                yield queue.popleft().result()
        while queue:
            yield queue.popleft().result()
