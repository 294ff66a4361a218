"""The Hankel stage: a truncated SVD along each series (the paper's eq. 6 and 7, and figure 2).

A series h of N samples gives H[i, j] = h[i + j], with L rows and N − L + 1 columns. In time, each
damped mode adds 2 to its rank, and noise adds all the rest. The truncated matrix becomes a series
again by the mean of each antidiagonal.
"""

import math

import numpy as np

from ..arrays import mixed
from ..errors import InputError
from ..numerics.fourier import to_frequency, to_time
from ..numerics.parallel import blocks, spread
from ..plan import Make, Plan
from ..ranks.e15 import drop_pure_noise
from ..ranks.spectrum import Selection, Spectrum
from .dense import truncate_dense
from .fast import truncate_fast
from .high_rank import truncate_high_rank

BATCH = 20  # the most series per FFT call: they spread its overhead, and more leave the cache
THREAD_BATCH = 32  # for threads, which contend for the interpreter once per call
FEWEST_PER_THREAD = 8  # series; with fewer, a thread spends its time waiting for the interpreter
BATCH_ROWS = 2**16  # and the most rows of their matrices together


def filter_series(responses: np.ndarray, plan: Plan) -> tuple[np.ndarray, list[Selection]]:
    """Filter each row of `responses` (series, lines) by eq. 7.

    Returns that shape, and a selection for each row. In the time domain, an FRF of n lines is
    filtered as its IRF of 2n − 1 samples.
    """
    if not _via_irf(responses, plan):
        return _filter(lambda batch: responses[batch], np.empty_like(responses), None, plan)
    first_imaginary = responses[:, 0].imag
    return _filter(
        lambda batch: to_time(responses[batch]), np.empty_like(responses), first_imaginary, plan
    )


def filter_mixtures(
    weights: np.ndarray, vectors: np.ndarray, plan: Plan
) -> tuple[np.ndarray, list[Selection]]:
    """Do `filter_series` on the product of `weights` (series, rank) and `vectors` (rank, lines).

    Only the few vectors are transformed to time, and the product is never held whole.
    """
    room = np.empty((len(weights), vectors.shape[1]), vectors.dtype)
    via_irf = _via_irf(vectors, plan)
    series = to_time(vectors) if via_irf else vectors
    first_imaginary = weights @ vectors[:, 0].imag if via_irf else None
    return _filter(lambda batch: mixed(weights[batch], series), room, first_imaginary, plan)


def _via_irf(responses: np.ndarray, plan: Plan) -> bool:
    """Tell whether `responses` (series, lines) are FRFs that must be taken to time."""
    return plan.domain == "time" and np.iscomplexobj(responses)


def _filter(
    series_of: Make, filtered: np.ndarray, first_imaginary: np.ndarray | None, plan: Plan
) -> tuple[np.ndarray, list[Selection]]:
    """Fill `filtered` (series, lines), a batch at a time.

    If the series are IRFs, `first_imaginary` (series,) has the part of their first line that they
    lack, and the result is turned back into FRFs.
    """
    count, lines = filtered.shape
    samples = lines if first_imaginary is None else 2 * lines - 1
    rows = _short_side(samples, plan.window)
    columns = samples - rows + 1
    plan.hankel.check((rows, columns), "Hankel")
    solve = truncate_dense if plan.solver == "dense" else truncate_fast
    nothing = plan.hankel.select(Spectrum(np.zeros(rows), columns))
    batches = blocks(count, 1 if plan.solver == "dense" else _batch_size(count, rows, plan.threads))
    series_done = plan.monitor(count, min(plan.threads, len(batches)))
    selections, waiting = [nothing] * count, list[int]()

    def store(batch: slice, clean: np.ndarray) -> None:
        if first_imaginary is not None:
            # That part passes, unless all was noise.
            passes = [each.rank > 0 or each is nothing for each in selections[batch]]
            clean = to_frequency(clean, first_imaginary[batch] * passes)
        filtered[batch] = clean

    def at_high_rank(index: int) -> np.ndarray:
        series = series_of(slice(index, index + 1))[0]
        values, selections[index] = truncate_high_rank(series, plan.hankel)
        series_done(selections[index].rank)
        return values

    def filter_batch(batch: slice) -> None:
        series = series_of(batch)
        clean, live = np.zeros_like(series), np.flatnonzero(series.any(axis=1))
        for k, values, selection in solve(series[live], rows, plan.hankel) if len(live) else ():
            if values is not None:
                clean[live[k]], selections[batch.start + live[k]] = values, selection
                series_done(selection.rank)
            elif len(batches) < plan.threads:  # it takes long, and some cores are idle
                waiting.append(batch.start + live[k])
            else:
                clean[live[k]] = at_high_rank(batch.start + live[k])
        store(batch, clean)

    list(spread(filter_batch, batches, plan.threads, "Hankel"))
    late = spread(at_high_rank, waiting, plan.threads, "Hankel, high ranks")
    for index, values in zip(waiting, late, strict=True):
        store(slice(index, index + 1), values[None])
    drop_pure_noise(filtered, selections)
    return filtered, selections


def _batch_size(series: int, rows: int, threads: int) -> int:
    """Size equal batches, as many for each thread. No series depends on the rest of its batch."""
    threads = max(min(threads, series // FEWEST_PER_THREAD), 1)
    most = min(max(BATCH_ROWS // rows, 2), THREAD_BATCH if threads > 1 else BATCH)
    batches = threads * math.ceil(series / (threads * most))
    return math.ceil(series / max(batches, 1))


def _short_side(samples: int, window: int | None) -> int:
    """Return the rows of H (rows, samples − rows + 1): half the samples, as in eq. 6."""
    if window is None:
        return (samples + 1) // 2
    if not 2 <= window < samples:
        raise InputError(
            f"A window of {window} does not fit series of {samples} samples. "
            f"Choose 2 to {samples - 1}."
        )
    return min(window, samples - window + 1)  # the transposed matrix gives the same series
