"""Singular value filters for noisy frequency response functions.

In the examples of each name, `frfs` is an array of 6 outputs × 5 inputs × 301 lines with three
modes in noise. `dataset` holds it from 0 to 300 Hz, and so does the file test.uff.
"""

from .core import E15, Rank, Relative, Selection, Threshold
from .data import Channel, Dataset, cmif, consistency
from .denoising import Result, denoise, denoise_file
from .display import plot, plot_ranks, view
from .errors import InputError, PrankWarning
from .io import estimate_frfs, read, write
from .modal import Modes, mac, modes
from .verdict import Verdict, judge

__all__ = [
    "E15",
    "Channel",
    "Dataset",
    "InputError",
    "Modes",
    "PrankWarning",
    "Rank",
    "Relative",
    "Result",
    "Selection",
    "Threshold",
    "Verdict",
    "cmif",
    "consistency",
    "denoise",
    "denoise_file",
    "estimate_frfs",
    "judge",
    "mac",
    "modes",
    "plot",
    "plot_ranks",
    "read",
    "view",
    "write",
]
