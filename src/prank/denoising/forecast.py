"""Tell the user early if the Hankel stage is going to take long.

It goes to the logger "prank", and so to the terminal. It is no `PrankWarning`, since it depends
on the machine and says nothing of the result.
"""

import logging
import threading
from time import perf_counter

from .methods import RECOMMENDED

OBSERVED = 6  # seconds, after which the pace is clear enough for a rough figure
WORTH_TELLING = 30  # seconds in all
HIGH_RANK = 100  # twice the modes of a rich test; beyond, e15 is describing coloured noise too


class Forecast:
    """Extrapolates from the series that are done to all `count` of them, once."""

    def __init__(self, count: int, workers: int) -> None:
        self.under_way = (workers - 1) / 2  # the other workers' series are half done on average
        self.count, self.ranks, self.told = count, list[int](), False
        self.start, self.lock = perf_counter(), threading.Lock()

    def series_done(self, rank: int) -> None:
        with self.lock:
            self.ranks.append(rank)
            elapsed = perf_counter() - self.start
            total = elapsed * self.count / (len(self.ranks) + self.under_way)
            if self.told or elapsed < OBSERVED or total < max(WORTH_TELLING, 2 * elapsed):
                return
            self.told = True
        text = f"The Hankel stage will take about {_in_words(total)}."
        if max(self.ranks) > HIGH_RANK:
            text += (
                " Its ranks are in the hundreds, where it is slow and seldom gains much. The "
                f"method {RECOMMENDED} suits such data, and takes seconds: stop with Ctrl-C, and "
                f"use -m {RECOMMENDED}."
            )
        logging.getLogger("prank").warning(text)


def _in_words(seconds: float) -> str:
    return f"{round(seconds, -1):.0f} seconds" if seconds < 90 else f"{seconds / 60:.0f} minutes"
