"""FRFs from the public multisine test of a steering mirror (Merijn Floren, KU Leuven)."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.signal import get_window

from prank import Dataset
from prank.io import h1
from workflow.scripts.common.job import Job, run_job

RATE, TOP_HZ = 6400, 3000  # the lines between 0 Hz and the top are excited
SEGMENT, HANN_BAND = 4096, (6, 2950)  # samples, and the Hz that no unexcited line leaks into


def _joined(paths: Sequence[Path]) -> np.ndarray:
    return np.concatenate([np.load(path) for path in paths], axis=2)


def block_frfs(inputs: Sequence[Path], outputs: Sequence[Path]) -> tuple[Dataset, Dataset]:
    """The first period of the first block, and the mean of the other blocks.

    The files hold (samples, channels, realisations, periods). As many realisations as inputs form
    a block, whose FRF is Y U⁻¹. Two periods of one block share their distortion, so the second is
    no independent repeat.
    """
    u, y = _joined(inputs), _joined(outputs)
    hertz, size = np.fft.rfftfreq(len(u), 1 / RATE), u.shape[1]
    excited = (hertz > 0) & (hertz < TOP_HZ)
    u, y = (np.fft.rfft(each, axis=0)[excited] for each in (u, y))
    # To (blocks, periods, lines, channels, realisations).
    u, y = (e.reshape(*e.shape[:2], -1, size, e.shape[3]).transpose(2, 4, 0, 1, 3) for e in (u, y))
    frfs = np.moveaxis(y @ np.linalg.inv(u), 2, -1)
    return Dataset(frfs[0, 0], hertz[excited]), Dataset(frfs[1:].mean(axis=(0, 1)), hertz[excited])


def hann_frfs(
    inputs: Sequence[Path], outputs: Sequence[Path], band: tuple[float, float] = HANN_BAND
) -> tuple[Dataset, Dataset]:
    """The H1 of half-overlapping Hann segments: of the first block, and of all the others.

    The periods of each realisation are joined to one record.
    """
    u, y = _joined(inputs), _joined(outputs)
    size, hertz = u.shape[1], np.fft.rfftfreq(SEGMENT, 1 / RATE)
    records = np.hstack([u, y]).transpose(2, 1, 3, 0).reshape(u.shape[2], size + y.shape[1], -1)
    starts = range(0, records.shape[2] - SEGMENT + 1, SEGMENT // 2)
    inside, window = (band[0] <= hertz) & (hertz <= band[1]), get_window("hann", SEGMENT)

    def estimate(some: np.ndarray) -> Dataset:
        segments = (record[:, k : k + SEGMENT] * window for record in some for k in starts)
        return Dataset(h1(segments, size).frfs[..., inside], hertz[inside])

    return estimate(records[:size]), estimate(records[size:])


def main(job: Job) -> None:
    estimate = hann_frfs if job.settings["hann"] else block_frfs
    first, others = estimate(job.inputs["u"], job.inputs["y"])
    job.write("first", first)
    job.write("others", others)


if __name__ == "__main__":
    run_job(main)
