"""Singular value filters for noisy frequency response functions.

In the examples of each name, `frfs` is an array of 6 outputs × 5 inputs × 301 lines with three
modes in noise. `dataset` holds it from 0 to 300 Hz, and so does the file test.uff.
film.tif shows a chequered pattern.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .core import E15, Rank, Relative, Selection, Threshold
    from .data import Channel, Dataset, cmif, consistency
    from .denoising import Result, denoise, denoise_file
    from .display import plot, plot_ranks, view
    from .errors import InputError, PrankWarning
    from .identification import Modes, modes
    from .io import estimate_frfs, read, write
    from .modal import mac
    from .verdict import Verdict, judge
    from .video import track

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
    "track",
    "view",
    "write",
]

# In the order of the layers. Each is loaded when a name is first sought there, so that a command
# that needs none of them, such as `prank --help`, does not wait for NumPy and SciPy.
_ROOMS = (
    "core",
    "errors",
    "data",
    "denoising",
    "verdict",
    "io",
    "modal",
    "identification",
    "display",
    "video",
)


def _find(name: str) -> object:
    if name in _ROOMS:
        return import_module(f".{name}", __name__)
    for room in _ROOMS if name in __all__ else ():
        if found := getattr(import_module(f".{room}", __name__), name, None):
            globals()[name] = found
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


if not TYPE_CHECKING:  # a type checker would let any misspelt name pass
    __getattr__ = _find


def __dir__() -> list[str]:
    return sorted({*__all__, *globals()})
