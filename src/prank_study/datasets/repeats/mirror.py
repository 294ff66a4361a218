"""FRFs from the public multisine test of a steering mirror (Merijn Floren, KU Leuven)."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from prank import Dataset

from ...running.job import Job

RATE, TOP_HZ = 6400, 3000  # the lines between 0 Hz and the top are excited


def block_frfs(inputs: Sequence[Path], outputs: Sequence[Path]) -> tuple[Dataset, Dataset]:
    """The first period of the first block, and the mean of the other blocks.

    The files hold (samples, channels, realisations, periods). As many realisations as inputs form
    a block, whose FRF is Y U⁻¹. Two periods of one block share their distortion, so the second is
    no independent repeat.
    """
    u, y = (np.concatenate([np.load(path) for path in each], axis=2) for each in (inputs, outputs))
    hertz, size = np.fft.rfftfreq(len(u), 1 / RATE), u.shape[1]
    excited = (hertz > 0) & (hertz < TOP_HZ)
    u, y = (np.fft.rfft(each, axis=0)[excited] for each in (u, y))
    # To (blocks, periods, lines, channels, realisations).
    u, y = (e.reshape(*e.shape[:2], -1, size, e.shape[3]).transpose(2, 4, 0, 1, 3) for e in (u, y))
    frfs = np.moveaxis(y @ np.linalg.inv(u), 2, -1)
    return Dataset(frfs[0, 0], hertz[excited]), Dataset(frfs[1:].mean(axis=(0, 1)), hertz[excited])


def write_frfs(job: Job) -> None:
    first, others = block_frfs(job.inputs["u"], job.inputs["y"])
    job.write("first", first)
    job.write("others", others)
