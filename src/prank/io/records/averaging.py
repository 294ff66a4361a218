"""What hammer and shaker tests share: which recordings are repeats, and an estimate as curves."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import fft

from ...data import LINE_NUMBERS
from ...errors import warn
from ..interpretation.axes import step_of
from ..interpretation.curves import Curve
from ..options import Options
from .estimator import Estimate
from .excitation import is_unplugged
from .recordings import Recording

Notes = dict[str, Any]  # for the dataset's metadata
AGREEING = 0.7  # of a response's power; below it, the hits or the force do not account for it


def by_point(found: list[Recording], options: Options) -> list[list[Recording]]:
    """Group the recordings that are repeats with the same DoFs."""
    groups = defaultdict(list)
    for each in found:
        labels = tuple(c.output.label for c in (*each.forces, *each.responses))
        groups[each.forces[0].source if options.ignore_dofs else None, labels].append(each)
    return list(groups.values())


def warn_of_unplugged(repeats: list[Recording], output: int) -> bool:
    """Warn if this response answers no force in any of the `repeats`, and tell whether it did."""
    pairs = ((force, each.responses[output]) for each in repeats for force in each.forces)
    if unplugged := all(
        is_unplugged(f.values.astype(float), r.values.astype(float)) for f, r in pairs
    ):
        curve = repeats[0].responses[output]
        warn(
            f"The channel {curve.output.label!r} in {curve.source.name} does not answer the force, "
            "so its FRF is only noise. If it is not in use, pick the others with the option match."
        )
    return unplugged


def line_step(force: Curve, length: int) -> float:
    return 1 / (length * step_of(force.abscissa))


def lines_of(force: Curve, length: int) -> np.ndarray:
    """Return the Hz of a transform of `length` samples, or line numbers if there is no axis."""
    if force.file_metadata.get("abscissa") == LINE_NUMBERS:
        return np.arange(length // 2 + 1, dtype=float)
    return fft.rfftfreq(length, step_of(force.abscissa))


def as_curves(recording: Recording, estimate: Estimate, window: np.ndarray) -> list[Curve]:
    """Make a curve of each FRF in the estimate, whose segments had this `window` (samples,)."""
    length, halves = len(window), estimate.halves
    hertz = lines_of(recording.forces[0], length)
    # One-sided and rms, so that a sine on a line shows its rms value.
    sides = np.where((np.arange(len(hertz)) == 0) | (2 * np.arange(len(hertz)) == length), 1, 2)
    spectra = np.sqrt(sides * estimate.force_power) / window.sum()
    informative = estimate.averages > len(recording.forces)  # else it is 1, whatever the noise
    return [
        replace(
            response,
            values=estimate.frfs[output, input],
            abscissa=hertz,
            input=force.output,
            uff_set=None,
            coherence=estimate.coherence[output] if informative else None,
            force_spectrum=spectra[input],
            halves=halves and replace(halves, data=halves.data[:, output, input]),
        )
        for output, response in enumerate(recording.responses)
        for input, force in enumerate(recording.forces)
    ]
