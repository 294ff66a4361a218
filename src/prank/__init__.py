"""Singular value filters for noisy frequency response functions."""

from .dataset import Channel, Dataset
from .denoising import denoise
from .errors import InputError, PrankWarning
from .files import read, write
from .indicators import cmif, consistency
from .on_disk import denoise_file
from .result import Result
from .selectors import E15, Rank, Relative, Threshold
from .spectrum import Selection

__all__ = [
    "E15",
    "Channel",
    "Dataset",
    "InputError",
    "PrankWarning",
    "Rank",
    "Relative",
    "Result",
    "Selection",
    "Threshold",
    "cmif",
    "consistency",
    "denoise",
    "denoise_file",
    "read",
    "write",
]
