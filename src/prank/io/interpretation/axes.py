"""From an `Axis` as it is stated to an abscissa in Hz or seconds."""

import re
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...data import LINE_NUMBERS, ORDERS, check_even, conversion
from ...errors import InputError, guess, option
from ..options import Options, presume
from .stated import Axis
from .words import ANGULAR, AXES, has, spaced

UNIT_WORD = re.compile(r"[^\W_]+(?:/[^\W_]+)?")
# Such as s^-1, rad s-1 or min⁻¹.
INVERSE = re.compile(r"(?i)\b(?:(rad)[ *·.]*)?(m?s|sec|min) ?(?:\^|\*\*)?[{(]?[-−⁻][1¹](?!\d)")
PER_SECOND = re.compile(r"(?:S|Sa|(?i:samples?))/s(?:ec)?$")  # a rate's unit, as in kS/s
AGREED = 2e-4  # a stated step, or a whole rate, is that of a rounded axis within this share
STEADY = 0.01  # steps within this share of each other miss no line, however their sum drifts
MOST_DIGITS = 7  # an axis with more was not rounded to make it uneven
FEW_GAPS = 8  # rounding makes more long steps than this, or none
SLOWEST = 0.09  # s; buildings are sampled at 20 Hz or more, and a clock in ms at 10 kHz has 0.1
MIRRORED = 0.9  # the share of a whole FFT's lines that must equal their mirror image, within 1 %

LineIndex = slice | np.ndarray


class ResolvedAxis(NamedTuple):
    """Which `lines` of some responses to take, the `abscissa` of those, and its `metadata`."""

    lines: LineIndex
    abscissa: np.ndarray
    metadata: dict


def axis_remedy() -> str:
    return (
        f"Set {option('step')} (Hz or s between lines), with {option('start')} unless that is 0. "
        f"Or set {option('rate')} (samples per second), for records and FRFs that end at its half."
    )


def hertz_in(unit: str) -> float | None:
    """Return the Hz in one of this unit, or None if it is no frequency. "rad" means rad/s."""
    unit = PER_SECOND.sub("Hz", unit.strip("[]() "))
    is_radians = unit.lower().startswith("rad")
    angular = conversion(unit, "rad/s") or (is_radians and conversion(unit, "rad"))
    return angular / (2 * np.pi) if angular else conversion(unit, "Hz")


def seconds_in(unit: str) -> float | None:
    return conversion(unit.strip("[]() "), "s")


def si_factor(unit: str) -> float | None:
    """Return the Hz or seconds in one of this unit, or None if it is no frequency or time."""
    return hertz_in(unit) or seconds_in(unit)


def step_of(abscissa: np.ndarray) -> float:
    return np.ptp(abscissa) / max(len(abscissa) - 1, 1)


@lru_cache(256)
def unit_in(text: str) -> str:
    """Find the unit of frequency or time in a name like "omega rad/s", "f_kHz" or "freqRad"."""
    ratios = INVERSE.sub(lambda found: f"{found[1] or 1}/{found[2]}", text.replace("_", " "))
    words = reversed(UNIT_WORD.findall(spaced(ratios)))
    is_frequency = has(text, AXES["frequency"])  # then the "min" of "f_min" is no unit
    return next((w for w in words if hertz_in(w) or (seconds_in(w) and not is_frequency)), "")


def kind_of(axis: Axis) -> str:
    """Return the key of `AXES` that the unit or else the name tells, or "" if neither does."""
    named = next((kind for kind, words in AXES.items() if has(axis.name, words)), "")
    for unit in (axis.unit, unit_in(axis.name)):
        if si_factor(unit):
            return "frequency" if hertz_in(unit) else "time"
    return "order" if has(axis.unit, AXES["order"]) else named


def is_counter(values: np.ndarray) -> bool:
    return values[0] in (0, 1) and np.array_equal(values, values[0] + np.arange(len(values)))


def resolve_axis(probe: np.ndarray, axis: Axis, options: Options) -> ResolvedAxis:
    """Decide the axis of responses like `probe` (lines,)."""
    is_frf, samples, kind = np.iscomplexobj(probe), len(probe), kind_of(axis)
    stored, lines = axis.values, np.arange(samples)
    if stored is not None and is_counter(stored) and (kind == "counter" or not (kind or is_frf)):
        stored = None
    if stored is not None and (np.diff(stored) < 0).all():
        stored, lines = stored[::-1], lines[::-1]
    if is_frf:
        half, stored = _one_sided(probe[lines], stored)
        lines = lines[half]
    # Only a record, or a whole FFT, tells its length. Other FRFs are taken to end at half the rate.
    length = samples if len(lines) < samples else max(2 * samples - 2, 1)

    def step_at(rate: float) -> float:
        return rate / length if is_frf else 1 / rate

    counts = np.arange(len(lines))
    taken: LineIndex = slice(None) if np.array_equal(lines, np.arange(samples)) else lines
    if told := options.step or (options.rate and step_at(options.rate)):
        start = options.start
        if start is None:
            start = _kept_start(told, stored, axis, is_frf) if options.step or not is_frf else 0
        return ResolvedAxis(taken, start + told * counts, {})

    own_step = axis.line_step if is_frf else axis.time_step
    if axis.rate and (not is_frf or len(lines) < samples):
        own_step = own_step or step_at(axis.rate)
    if stored is not None:
        is_bare_clock = not (is_frf or axis.unit.strip("-") or unit_in(axis.name))
        if is_bare_clock and step_of(stored) > SLOWEST:
            raise InputError(
                f"The clock {axis.name!r} has no unit, and steps of {step_of(stored):.3g} are "
                f"hardly seconds. Set {option('rate')} in Hz, or put the unit in its name."
            )
        abscissa = _evened(stored * _factor(axis, is_frf), own_step)
    elif step := (axis.step * _factor(axis, is_frf) if axis.step else own_step):
        if np.isnan(step):
            raise InputError(f"Its rate or step has a unit that is not Hz or s. {axis_remedy()}")
        start = _stated_start(axis, is_frf) if options.start is None else options.start
        abscissa = start + step * counts
    else:
        return ResolvedAxis(taken, _numbered(axis, counts), {"abscissa": LINE_NUMBERS})
    if options.start is not None:
        abscissa = abscissa - abscissa[0] + options.start
    return ResolvedAxis(taken, abscissa, {"abscissa": ORDERS} if kind == "order" else {})


def _factor(axis: Axis, is_frf: bool) -> float:
    """Return the factor that turns the axis into Hz or seconds."""
    name, unit = axis.name or "of the file", axis.unit.strip("-") or unit_in(axis.name)
    if is_frf and has(axis.name, ANGULAR) and (not unit or unit.startswith(("1/", "s"))):
        guess(f"The axis {name!r} is taken as rad/s. If it is in Hz, set {option('step')}.")
        return 1 / (2 * np.pi)
    if kind_of(axis) == "order":
        return 1
    if not unit:
        presume(f"The axis has no unit, and is taken in {'Hz' if is_frf else 'seconds'}", "step")
        return 1
    if factor := hertz_in(unit) if is_frf else seconds_in(unit):
        return factor
    wanted = "frequency, as FRFs need" if is_frf else "time, as records need"
    raise InputError(f"The axis {name} is in {unit!r}, which is no {wanted}. {axis_remedy()}")


def _stated_start(axis: Axis, is_frf: bool) -> float:
    if axis.start:
        return axis.start * (_factor(axis, is_frf) if axis.unit else 1)
    if not is_frf:
        return 0
    if axis.first_line is None and axis.likely_start and not np.isnan(axis.likely_start):
        presume(f"The first line is taken to lie at {axis.likely_start:g} Hz", "start", quiet=False)
        return axis.likely_start
    return _first_line(axis)


def _kept_start(step: float, stored: np.ndarray | None, axis: Axis, is_frf: bool) -> float:
    """Keep a stated start. A stored axis is rescaled, and starts as many steps from 0 as before."""
    if stored is not None and 0 < step_of(stored) < np.inf and not (is_frf and is_counter(stored)):
        factor = step / step_of(stored)
        if is_frf:
            return stored[0] * factor
        # Most clocks count a power of ten of seconds, which their rounding must not blur.
        tick = 10 ** np.round(np.log10(factor))
        is_decimal = abs(tick / factor - 1) < STEADY
        return stored[0] * (tick if is_decimal else step / (np.median(np.diff(stored)) or 1))
    start = (axis.start or 0) * (si_factor(axis.unit) or 1)
    return _first_line(axis) if is_frf and not start else start


def _first_line(axis: Axis) -> float:
    if np.isnan(axis.first_line or 0):
        raise InputError(f"Its first frequency has a unit that is not Hz. Set {option('start')}.")
    return axis.first_line or 0


def _numbered(axis: Axis, counts: np.ndarray) -> np.ndarray:
    if axis.name == "Line number" and axis.values is not None:  # as our own tables have it
        return axis.values
    if axis.missing:
        raise InputError(f"{axis.missing} {axis_remedy()}")
    guess(f"No axis is stored, so the {len(counts)} lines are only numbered. {axis_remedy()}")
    return counts.astype(float)


def _evened(values: np.ndarray, stated_step: float | None) -> np.ndarray:
    """Make an axis even if only rounding has made it uneven. Any other stays as it is."""
    if len(values) < 3 or not np.isfinite(values).all():
        return values
    counts, steps = np.arange(len(values)), np.diff(values)
    with suppress(InputError):
        check_even(values)
        if stated_step and abs(steps.mean() / stated_step - 1) > STEADY:
            claim = f"The axis is used with its steps of {steps.mean():.6g}"
            presume(f"{claim}, but the file also states {stated_step:.6g}", "step", quiet=False)
        return values
    # A value's rounding grows with its size, so the small ones tell the step best.
    rounding = _rounding(values)
    weights = 1 / np.maximum(rounding, abs(steps.mean()) / 100 or 1)
    step = np.polyfit(counts, values, 1, w=weights)[0]
    fits = (np.abs(values - values[0] - step * counts) <= rounding + rounding[0]).all()
    if step <= 0 or not (fits or np.abs(steps / step - 1).max() < STEADY):
        return values
    whole_rate = 1 / max(round(1 / step), 1)
    close = (each for each in (stated_step, whole_rate) if each and abs(step / each - 1) < AGREED)
    step = next(close, step)
    presume(f"The axis is rounded, and is taken as even steps of {step:.6g}", "step", quiet=False)
    return values[0] + step * counts


def _rounding(values: np.ndarray) -> np.ndarray:
    """Return the last digit of each value if all have few decimals or few digits, and else 0.

    An axis of whole steps with a few lines missing must not pass for a rounded one.
    """
    steps = np.diff(values)
    if steps.min() > 0 and 0 < np.count_nonzero(steps > 1.5 * np.median(steps)) < FEW_GAPS:
        return 0 * values
    sizes = 10 ** np.floor(np.log10(np.maximum(np.abs(values), np.finfo(float).tiny)))
    for digits in range(2, MOST_DIGITS):
        for first in (np.full(len(values), sizes.max()), sizes):
            last = first / 10 ** (digits - 1)
            if np.allclose(np.round(values / last), values / last, rtol=0, atol=1e-3):
                return last
    return 0 * values


def _one_sided(
    values: np.ndarray, stored: np.ndarray | None
) -> tuple[LineIndex, np.ndarray | None]:
    """Keep the first half of a whole FFT, which is known by its negative axis or its symmetry."""
    count = len(values)
    signed = stored is not None and (stored < 0).sum() == count // 2 and (stored == 0).sum() == 1
    if stored is not None and signed:
        shifts = [int(np.abs(stored).argmin())]
    elif count >= 8 and (stored is None or stored[0] in (0, 1)):
        shifts = [0] if stored is not None else [0, count // 2]
    else:
        shifts = []
    for shift in shifts:
        if signed or _is_mirrored(np.roll(values, -shift)):
            guess(f"Half of a whole FFT is read. Cut it further with {option('band')}.", quiet=True)
            half = (shift + np.arange(count // 2 + 1)) % count
            return half, None if stored is None else np.abs(stored[half])
    return slice(None), stored


def _is_mirrored(line: np.ndarray) -> bool:
    with np.errstate(all="ignore"):
        misfit = np.abs(line[1:] - line[:0:-1].conj()) / np.abs(line[1:].imag)
    return bool(np.mean(misfit < 1e-2) > MIRRORED)
