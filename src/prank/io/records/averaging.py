"""What hammer and shaker tests share: which recordings are repeats, and an estimate as curves."""

from collections import defaultdict
from dataclasses import replace
from itertools import starmap
from typing import Any

import numpy as np
from scipy import fft

from ...data import LINE_NUMBERS
from ...errors import option, warn
from ..interpretation.axes import step_of
from ..interpretation.curves import Curve
from ..options import Options
from .cuts import LEFT_OUT
from .estimator import UNTOLD, Estimate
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


def warn_if_unexplained(repeats: list[Recording], estimate: Estimate, remedy: str) -> None:
    """Warn of each response that answers no force, or that the forces hardly account for."""
    for k, (curve, share) in enumerate(zip(repeats[0].responses, estimate.explained, strict=True)):
        pairs = ((f.values, each.responses[k].values) for each in repeats for f in each.forces)
        if estimate.chance >= UNTOLD and all(starmap(is_unplugged, pairs)):
            text = f"The channel {curve.place} does not answer the force, so its FRF is noise."
        elif share < AGREEING:
            text = f"The force accounts for only {share:.0%} of {curve.place}. {remedy}"
        else:
            continue
        warn(f"{text} If it is not in use, pick the others with {option('match')}.")


def warn_of_unused(recording: Recording, lost: np.ndarray, why: str) -> None:
    """Warn if the segments have `lost` (channels,) much of a channel's energy."""
    if lost.max() > LEFT_OUT:
        place = [*recording.forces, *recording.responses][lost.argmax()].place
        warn(f"The estimate leaves out {lost.max():.0%} of the energy of {place}. {why}.")


def as_curves(recording: Recording, estimate: Estimate, window: np.ndarray) -> list[Curve]:
    """Make a curve of each FRF in the estimate, whose segments had this `window` (samples,)."""
    length, halves, first = len(window), estimate.halves, recording.forces[0]
    lines = np.arange(length // 2 + 1, dtype=float)
    is_numbered = first.file_metadata.get("abscissa") == LINE_NUMBERS
    hertz = lines if is_numbered else fft.rfftfreq(length, step_of(first.abscissa))
    # One-sided and rms, so that a sine on a line shows its rms value.
    sides = np.where((lines == 0) | (2 * lines == length), 1, 2)
    spectra = np.sqrt(sides * estimate.force_power) / window.sum()
    return [
        replace(
            response,
            values=estimate.frfs[output, input],
            abscissa=hertz,
            input=force.output,
            uff_set=None,
            coherence=estimate.coherence[output] if estimate.chance < 1 else None,
            force_spectrum=spectra[input],
            halves=halves and replace(halves, data=halves.data[:, output, input]),
        )
        for output, response in enumerate(recording.responses)
        for input, force in enumerate(recording.forces)
    ]
