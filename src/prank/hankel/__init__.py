"""The Hankel stage: a truncated SVD along each series (the paper's section 2.1 and figure 2).

A series h of N samples gives H[i, j] = h[i + j], with L rows and N − L + 1 columns. In time, each
damped mode adds 2 to its rank, and noise adds all the rest. The truncated matrix becomes a series
again by the mean of each antidiagonal.
"""

import math

import numpy as np

from ..errors import InputError
from ..numerics.fourier import to_frequency, to_time
from ..numerics.parallel import blocks, spread
from ..plan import Plan
from ..ranks.e15 import drop_pure_noise
from ..ranks.selectors import check_rank
from ..ranks.spectrum import Selection, Spectrum
from .dense import truncate_dense
from .fast import truncate_fast

BATCH = 16  # the most series per FFT call: they spread its overhead, and more leave the cache
THREAD_BATCH = 32  # for threads, which contend for the interpreter once per call
BATCH_ROWS = 2**16  # and the most rows of their matrices together


def filter_series(responses: np.ndarray, plan: Plan) -> tuple[np.ndarray, list[Selection]]:
    """Filter each row of `responses` (series, lines). Returns that shape, and a selection each.

    In the time domain, an FRF of n lines is filtered as its IRF of 2n − 1 samples.
    """
    via_irf = plan.domain == "time" and np.iscomplexobj(responses)
    samples = 2 * responses.shape[1] - 1 if via_irf else responses.shape[1]
    rows = _short_side(samples, plan.window)
    columns = samples - rows + 1
    check_rank(plan.hankel, (rows, columns), "Hankel")
    solve = truncate_dense if plan.dense else truncate_fast
    nothing = plan.hankel.select(Spectrum(np.zeros(rows), columns))
    filtered = np.empty_like(responses)

    def filter_batch(batch: slice) -> tuple[np.ndarray, list[Selection]]:
        series = to_time(responses[batch]) if via_irf else responses[batch]
        clean, selections = np.zeros_like(series), [nothing] * len(series)
        live = np.flatnonzero(series.any(axis=1))
        for index, values, selection in solve(series[live], rows, plan.hankel) if len(live) else ():
            clean[live[index]], selections[live[index]] = values, selection
        if via_irf:
            # An IRF lacks the first line's imaginary part, which passes unless all was noise.
            passes = [each.rank > 0 or each is nothing for each in selections]
            clean = to_frequency(clean, responses[batch, 0].imag * passes)
        return clean, selections

    size = _batch_size(len(responses), rows, plan.threads)
    batches = blocks(len(responses), 1 if plan.dense else size)
    outcomes = spread(filter_batch, batches, plan.threads, "Hankel")
    selections: list[Selection] = []
    for batch, (clean, chosen) in zip(batches, outcomes, strict=True):
        filtered[batch] = clean
        selections += chosen
    drop_pure_noise(filtered, selections)
    return filtered, selections


def _batch_size(series: int, rows: int, threads: int) -> int:
    """About equal, and as many for each thread. No series depends on the rest of its batch."""
    threads = max(min(threads, series // (BATCH // 2)), 1)
    most = min(max(BATCH_ROWS // rows, 2), THREAD_BATCH if threads > 1 else BATCH)
    batches = threads * math.ceil(series / (threads * most))
    return math.ceil(series / max(batches, 1))


def _short_side(samples: int, window: int | None) -> int:
    if window is None:
        return (samples + 1) // 2
    if not 2 <= window < samples:
        raise InputError(
            f"A window of {window} does not fit series of {samples} samples. "
            f"Choose 2 to {samples - 1}."
        )
    return min(window, samples - window + 1)  # the transposed matrix gives the same series
