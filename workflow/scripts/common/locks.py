"""Let the next run go on after one was killed, without `snakemake --unlock`."""

import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

STATE = Path(".snakemake")


@cache
def clear_stale_locks() -> None:
    """Each live run holds a system lock, which dies with it, unlike Snakemake's lock files."""
    if sys.platform == "win32":
        return
    import fcntl

    with suppress(OSError):  # a file system without locks leaves it to Snakemake
        STATE.mkdir(exist_ok=True)
        alive = os.open(STATE / "alive", os.O_CREAT | os.O_RDWR)
        with suppress(BlockingIOError):
            fcntl.flock(alive, fcntl.LOCK_EX | fcntl.LOCK_NB)
            for stale in STATE.glob("locks/*.lock"):
                stale.unlink()
        fcntl.flock(alive, fcntl.LOCK_SH)
