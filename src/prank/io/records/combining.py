"""Bring the channels of a recording onto one clock, and the repeats of a test into one unit."""

from dataclasses import replace

import numpy as np
from scipy import fft

from ...data import conversion
from ...errors import InputError, guess, option
from ..interpretation.axes import step_of
from ..interpretation.curves import Curve
from .cuts import LEFT_OUT, share_outside
from .recordings import Recording

SAME_TIME = 1e-3  # samples; a smaller delay turns no phase by a fifth of a degree
LONGEST_DELAY = 0.02  # of a record; the ends that a shift joins then hardly count
SHORTER = 0.9  # of the longest channel: all are cut to one that has so many samples
SAME_RATE = 1e-4


def on_one_clock(channels: list[Curve]) -> list[Curve]:
    """Shift each channel that starts at another time than the first. All then start at zero."""
    lengths = [len(each.values) for each in channels]
    # Loggers of their own do not stop on the same sample. Other lengths are refused later.
    if (samples := min(lengths)) < SHORTER * max(lengths):
        return channels
    force, step, moved = channels[0], step_of(channels[0].abscissa), []
    for each in channels:
        delay, values = (each.abscissa[0] - force.abscissa[0]) / step, each.values[:samples]
        if abs(delay) > SAME_TIME:
            together = [[(round(delay), samples + round(delay))]]
            missed = share_outside([force.values[None]], together)[0]
            if abs(delay) > max(LONGEST_DELAY * samples, 1) or missed > LEFT_OUT:
                gap = f"{abs(delay):.4g} samples {'after' if delay > 0 else 'before'} the force"
                remedy = f"Record them together. If that is wrong, set {option('start', 0)}."
                raise InputError(f"By the file's times, {each.place} starts {gap}. {remedy}")
            turn = np.exp(-2j * np.pi * delay * fft.rfftfreq(samples))
            values = fft.irfft(fft.rfft(values) * turn, samples)
        if each.abscissa[0] or delay or len(each.values) > samples:
            each = replace(each, values=values, abscissa=each.abscissa[:samples] - each.abscissa[0])
        moved.append(each)
    return moved


def in_one_unit(recordings: list[Recording]) -> list[Recording]:
    """Convert each channel to the unit that its name first comes in."""
    firsts: dict[tuple[bool, str | int], Curve] = {}

    def converted(curves: list[Curve], are_forces: bool) -> list[Curve]:
        keyed = ((are_forces, each.output.label or k) for k, each in enumerate(curves))
        return [_like(c, firsts.setdefault(key, c)) for c, key in zip(curves, keyed, strict=True)]

    return [
        Recording(each.number, converted(each.forces, True), converted(each.responses, False))
        for each in recordings
    ]


def _like(curve: Curve, first: Curve) -> Curve:
    unit, wanted = curve.output.unit, first.output.unit
    if unit == wanted:
        return curve
    factor = conversion(unit, wanted)
    if factor is None and unit and wanted:
        raise InputError(f"{first.place} is in {wanted!r}, but {curve.place} in {unit!r}. Use one.")
    if factor is None:
        guess(f"Only some records of {curve.output.label} state a unit. All get {unit or wanted}.")
    return replace(curve, values=curve.values * (factor or 1), output=first.output)


def of_one_length(hits: list[Recording]) -> list[Recording]:
    """Continue each hit with silence, up to the longest of the same rate."""
    longest = max((each.forces[0] for each in hits), key=lambda force: len(force.values))
    time = longest.abscissa

    def continued(curve: Curve) -> Curve:
        count = len(curve.values)
        if count == len(time) or abs(curve.abscissa[-1] / time[count - 1] - 1) > SAME_RATE:
            return curve
        guess(f"Shorter hits are continued with silence. Or cut all with {option('segment')}.")
        silence = np.full(len(time) - count, np.median(curve.values))
        return replace(curve, values=np.r_[curve.values, silence], abscissa=time)

    return [
        Recording(hit.number, [*map(continued, hit.forces)], [*map(continued, hit.responses)])
        for hit in hits
    ]
