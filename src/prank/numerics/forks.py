"""Share tasks between this process and forks of it, which inherit the data without a copy.

A process pool would cost one more fork, and send every outcome through a narrow pipe: a tenth of
the time of a Hankel stage. Here the parent works too, and outcomes come in files in memory.
"""

import os
import pickle
import signal
import socket
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from typing import Any, NoReturn, TypeVar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


def forking_is_safe() -> bool:
    """Beside other threads, as in a notebook, a fork could inherit a lock that is never freed."""
    return sys.platform == "linux" and hasattr(os, "memfd_create") and threading.active_count() == 1


def in_forks(
    work: Callable[[Task], Outcome], tasks: Sequence[Task], workers: int
) -> Iterator[Outcome]:
    """Yield `work(task)` in order. What a fork fails to deliver is done here, errors and all."""
    finished: dict[int, Outcome] = {}
    inbox, outbox = socket.socketpair(type=socket.SOCK_SEQPACKET)
    # All share this file's position, which counts the tasks taken.
    counter = os.fdopen(os.memfd_create("prank"), "rb", buffering=0)
    with inbox, counter, ExitStack() as forks:
        unclaimed = iter(lambda: min(_claim(counter.fileno()), len(tasks)), len(tasks))
        with outbox, suppress(OSError):
            for _ in range(workers - 1):
                if (fork := os.fork()) == 0:
                    _serve(((k, work(tasks[k])) for k in unclaimed), inbox, outbox)
                forks.callback(_end, fork)
        for index in range(len(tasks)):
            while index not in finished:
                if delivery := _receive(inbox, wait=False):
                    finished.update(delivery)
                elif (own := next(unclaimed, None)) is not None:
                    finished[own] = work(tasks[own])
                else:
                    finished.update(_receive(inbox, wait=True) or {index: work(tasks[index])})
            yield finished.pop(index)


def _claim(counter: int) -> int:
    """A seek alone is not atomic on every system. This lock ends with a fork that dies in it."""
    import fcntl  # which Windows lacks

    fcntl.lockf(counter, fcntl.LOCK_EX)
    try:
        return os.lseek(counter, 1, os.SEEK_CUR) - 1
    finally:
        fcntl.lockf(counter, fcntl.LOCK_UN)


def _serve(
    outcomes: Iterator[tuple[int, Any]], inbox: socket.socket, outbox: socket.socket
) -> NoReturn:
    """A fork's whole life. It also ends once the parent is gone, since sending then fails."""
    try:
        inbox.close()
        for index, outcome in outcomes:
            with os.fdopen(os.memfd_create("prank"), "wb") as file:
                pickle.dump({index: outcome}, file, pickle.HIGHEST_PROTOCOL)
                file.seek(0)
                socket.send_fds(outbox, [b"."], [file.fileno()])
    finally:
        os._exit(0)


def _receive(inbox: socket.socket, wait: bool) -> dict[int, Any]:
    """One outcome by its index. Empty if none is ready, or if all forks have ended."""
    inbox.setblocking(wait)
    with suppress(BlockingIOError):
        for descriptor in socket.recv_fds(inbox, 1, 1)[1]:
            with os.fdopen(descriptor, "rb") as file:
                return pickle.load(file)
    return {}


def _end(fork: int) -> None:
    with suppress(ChildProcessError):  # the caller's own signal handler may have reaped it
        if os.waitpid(fork, os.WNOHANG)[0] == 0:
            os.kill(fork, signal.SIGKILL)
            os.waitpid(fork, 0)
