"""The time records of a hammer test: what an impact is, its faults, and its windows."""

import re

import numpy as np
from scipy.ndimage import label

from ...errors import InputError, option

SECOND_CONTACT = 0.15  # of the peak; the ringing of an anti-alias filter stays below
DEFAULT_WINDOWS = {"force": 0.1, "exponential": 0.01}


def pushes_of(force: np.ndarray) -> tuple[np.ndarray, int, float]:
    """Return the swing (samples,) over its peak, that peak's index, and the noise over it."""
    swing = force - np.median(force)
    peak = int(np.abs(swing).argmax())
    pushes = swing / (swing[peak] or 1)
    return pushes, peak, 1.48 * np.median(np.abs(pushes)) if swing[peak] else 1


def is_impact(force: np.ndarray) -> bool:
    """Tell whether a known force is far above its noise, and mostly pushes, unlike a burst."""
    pushes, _, noise = pushes_of(force)
    active = np.mean(np.abs(pushes) > 0.2)
    # An anti-alias filter makes a hard tip's pulse ring, but each swing is far below the first.
    push, pull = (np.sum(pushes[sign * pushes > 0.2] ** 2) for sign in (1, -1))
    is_brief = active < 0.01 and 2 * pull < push
    return bool(noise < 0.1 and (is_brief or (pushes.min() > -0.35 and active < 0.25)))


def looks_like_impact(signal: np.ndarray) -> bool:
    """Tell whether any channel is one brief push in one direction, after a quiet start."""
    pushes, peak, _ = pushes_of(signal)
    return bool(peak >= 2 and pushes.min() > -0.2 and np.mean(np.abs(pushes) > 0.1) < 0.02)


def double_hit(force: np.ndarray, name: str) -> str | None:
    """Return a warning if the force (samples,) shows a second contact."""
    pushes, peak, noise = pushes_of(force)
    contacts = label(pushes > 0.02)[0]
    others = np.where(contacts != contacts[peak], pushes, 0)
    if (second := others.max()) <= max(SECOND_CONTACT, 6 * noise):
        return None
    late = abs(int(others.argmax()) - peak) > 0.1 * len(force)
    text = f"There is a double hit in {name}: a second contact has {second:.0%} of the force."
    if late:
        text += f" If the record holds several hits, set {option('segment')} to the samples of one."
    return text


def clipping(signal: np.ndarray, name: str) -> str | None:
    """Return a warning if more samples lie at an extreme value than a smooth peak would put there.

    Such a peak spends half as long on its top level as on the next eight, and a peak that is
    repeated exactly has as many samples on the next value.
    """
    for extreme in (signal.max(), signal.min()):
        if (count := np.count_nonzero(signal == extreme)) < 3:
            continue
        depths, counts = np.unique(np.abs(signal - float(extreme)), return_counts=True)
        nearby = counts[depths < 8.5 * np.diff(depths).min(initial=np.inf)][1:].sum()
        is_far = abs(extreme - np.median(signal)) > 0.25 * depths[-1]
        if is_far and count > max(nearby, 2 * counts[1]):
            return f"{name} is clipped: {count} samples lie at its limit of {extreme:g}."
    return None


def hit_starts(force: np.ndarray, length: int) -> list[int]:
    """Find where to cut a segment of this `length` for each hit, just before its force rises."""
    pushes, _, noise = pushes_of(force)
    starts: list[int] = []
    for sample in np.flatnonzero(pushes > max(SECOND_CONTACT, 8 * noise)).tolist():
        if not starts or sample >= starts[-1] + length:
            starts.append(max(sample - max(length // 50, 8), 0))
    return [each for each in starts if each + length <= len(force)] or [len(force) - length]


def hammer_windows(taper: str | None) -> dict[str, float]:
    """Parse the option taper, such as "force:0.1,exponential:0.01", into each window's value."""
    if not taper or taper.lower() == "none":
        return {}
    windows = {}
    for part in re.split(r"[,+ ]+", taper.strip().lower()):
        found = re.fullmatch(r"(force|exponential)(?::(1\.?0*|0?\.\d+|\de-\d+))?", part)
        if not found or float(found[2] or 1) == 0:
            choices = "none, force:0.1 (the share kept), exponential:0.01 (its end value), or both"
            raise InputError(f"The taper {part!r} does not suit a hammer test. Choose {choices}.")
        windows[found[1]] = float(found[2] or DEFAULT_WINDOWS[found[1]])
    return windows


def windowed(records: np.ndarray, windows: dict[str, float]) -> np.ndarray:
    """Apply the `windows` to `records` (channels, samples), which have the force first.

    The force window is 1 over the pulse, and the exponential one lies on all channels alike. So the
    FRF keeps its scale, and only its poles move, all by the same decay.
    """
    samples = records.shape[1]
    pushes, peak, noise = pushes_of(records[0])
    # An offset would spread from 0 Hz over the low lines.
    quiet = int(np.argmax(np.abs(pushes) > max(0.01, 6 * noise))) // 2
    records = records - (records[:, :quiet].mean(axis=1, keepdims=True) if quiet >= 4 else 0)
    if "force" in windows:
        kept = windows["force"] * samples
        fading = np.clip((np.abs(np.arange(samples) - peak) - kept) / (0.25 * kept), 0, 1)
        records[0] = (records[0] - np.median(records[0])) * (1 + np.cos(np.pi * fading)) / 2
    return records * windows.get("exponential", 1) ** (np.arange(samples) / samples)
