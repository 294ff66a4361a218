"""Share work among the allowed cores, with BLAS on one thread in each.

The work is cut the same way for any number of threads, so the results are the same too.
"""

import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from multiprocessing import current_process, get_context, parent_process
from typing import Any, TypeVar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")
_adopted: Callable[[Any], Any]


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
    work: Callable[[Task], Outcome],
    tasks: Sequence[Task],
    threads: int,
    label: str,
    may_fork: bool = False,
) -> Iterator[Outcome]:
    """Yield `work(task)` in order. A long run shows a progress bar on a terminal.

    Work made of many short NumPy calls loses a quarter of a second core to the interpreter
    lock. If it only returns its outcome and is long enough to pay for the start, `may_fork`.
    """
    workers = min(threads, len(tasks))
    outcomes: Iterator[Outcome]
    if workers < 2:
        outcomes = map(work, tasks)
    elif may_fork and _forking_is_safe():
        forks = ProcessPoolExecutor(workers, get_context("fork"), _adopt, (work,))
        outcomes = _in_pool(forks, _run_adopted, tasks, workers)
    else:
        outcomes = _in_pool(ThreadPoolExecutor(workers), work, tasks, workers)
    if sys.stderr is None or not sys.stderr.isatty():
        return outcomes
    return _with_progress(outcomes, label, len(tasks))


def _with_progress(outcomes: Iterator[Outcome], label: str, count: int) -> Iterator[Outcome]:
    from tqdm import tqdm

    class Bar(tqdm):
        monitor_interval = 0  # its thread would rule out forking

    return iter(Bar(outcomes, label, count, leave=False, unit="block", delay=1))


def _in_pool(
    pool: Executor, work: Callable[[Task], Outcome], tasks: Sequence[Task], workers: int
) -> Iterator[Outcome]:
    # A short queue bounds the memory of waiting outcomes, and the delay after Ctrl-C.
    queue: deque[Future[Outcome]] = deque()
    with pool:
        for task in tasks:
            queue.append(pool.submit(work, task))
            if len(queue) > 2 * workers:
                yield queue.popleft().result()
        while queue:
            yield queue.popleft().result()


def _forking_is_safe() -> bool:
    """Beside other threads, as in a notebook, a fork could inherit a lock that is never freed."""
    alone = threading.active_count() == 1 and not current_process().daemon
    return sys.platform == "linux" and alone


def _adopt(work: Callable[[Any], Any]) -> None:
    """Runs in each fork, which inherits `work` and its data without a copy."""
    global _adopted
    _adopted = work

    def end_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()


def _run_adopted(task: Any) -> Any:
    return _adopted(task)
