"""Check the time records of a hammer test."""

import numpy as np
from scipy.ndimage import label

from ..errors import InputError, warn


def find_impact(force: np.ndarray, name: str) -> int:
    """The sample of the force peak. Warns of a double hit."""
    swing = force - np.median(force)
    peak = int(np.abs(swing).argmax())
    height, noise = abs(swing[peak]), 1.48 * np.median(np.abs(swing))
    if height <= 10 * noise:
        raise InputError(
            f"There is no impact in {name}: its peak is not ten times its noise. "
            "Check the hammer, or name the right channel with the option force."
        )
    pushes = swing / swing[peak]
    contacts = label(pushes > 0.02)[0]
    others = pushes[contacts != contacts[peak]]
    if (second := others.max(initial=0)) > max(0.15, 6 * noise / height):
        warn(f"There is a double hit in {name}: a second contact has {second:.0%} of the force.")
    return peak


def looks_like_impact(signal: np.ndarray) -> bool:
    """One brief push in one direction, after a quiet start."""
    swing = signal - np.median(signal)
    peak = int(np.abs(swing).argmax())
    if peak < 2 or swing[peak] == 0:
        return False
    pushes = swing / swing[peak]
    return bool(pushes.min() > -0.2 and np.mean(np.abs(pushes) > 0.1) < 0.02)


def check_clipping(signal: np.ndarray, name: str) -> None:
    """A converter at its limit repeats its extreme value, which a noisy signal does not."""
    for extreme in (signal.max(), signal.min()):
        at_limit = signal == extreme
        large = abs(extreme - np.median(signal)) > 0.25 * np.ptp(signal)
        if large and (at_limit[:-2] & at_limit[1:-1] & at_limit[2:]).any():
            warn(f"{name} is clipped: {at_limit.sum()} samples lie at its limit of {extreme:g}.")
            return
