"""Singular value filters for noisy frequency response functions.

In the examples of each name, `frfs` is an array of 6 outputs × 5 inputs × 301 lines with three
modes in noise. `dataset` holds it from 0 to 300 Hz, and so does the file test.uff.
"""

from .checks.indicators import cmif, consistency
from .dataset import Channel, Dataset
from .denoising import denoise
from .display.viewer import view
from .errors import InputError, PrankWarning
from .files import write
from .modal import modes
from .modal.found import Modes
from .on_disk import denoise_file
from .ranks.selectors import E15, Rank, Relative, Threshold
from .ranks.spectrum import Selection
from .reading import read
from .result import Result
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
    "judge",
    "modes",
    "read",
    "view",
    "write",
]
