"""Singular value filters for noisy frequency response functions."""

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
