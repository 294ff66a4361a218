"""The abscissa of responses: its unit, where it is stated, and two-sided spectra."""

import re

import numpy as np

from ..errors import InputError, warn
from .beside import Beside
from .options import Options

HERTZ = {"hz": 1, "hertz": 1, "1/s": 1, "cycles/s": 1, "khz": 1e3, "rpm": 1 / 60, "cpm": 1 / 60}
HERTZ |= {"1/min": 1 / 60, "rad/s": 0.5 / np.pi, "rad": 0.5 / np.pi, "rads": 0.5 / np.pi}
SECONDS = {"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60}
# The names of the values that state an axis, as `beside.leaf` spells them.
RATE = r"fs|sr|rate|sampl\w*(rate|freq\w*)(hz)?|abtastrate"
INCREMENT = r"(wf)?increment|deltax|(x|xaxis|abscissa)(increment|delta|step)"
TIME_STEP = r"dt|deltat|timestep|sampl\w*(interval|period)"
LINE_STEP = r"df|deltaf|freq\w*(resolution|step|increment)"
START = r"startvalue|(x|xaxis|abscissa)(start|firstvalue)|fstart|startfreq\w*"
DOUBTFUL_START = r"f0|x0|fmin"  # f0 is as often a natural frequency
AXIS_UNIT = r"(x|xaxis|axis|abscissa|f|freq\w*)units?(label)?"
NO_AXIS = (
    "Set the option step (Hz or s between lines), with start if the first is not 0. Or set rate "
    "(samples per second), for time records and for FRFs that end at half of it."
)


def spelt(unit: str) -> str:
    unit = re.sub("[µμ]|micro", "u", unit.strip("[]() ").lower()).replace("milli", "m")
    return re.sub(r"sec(onds?)?|timeunit", "s", re.sub("radians?", "rad", unit))


def axis_factor(unit: str) -> float | None:
    """What turns this unit into Hz or seconds. None if it is neither."""
    return {"MHz": 1e6, "mHz": 1e-3}.get(unit.strip("[]() ")) or (HERTZ | SECONDS).get(spelt(unit))


def unit_in(text: str) -> str:
    """The unit in a heading or a name, such as "omega [rad/s]", "f_kHz" or "freqRad"."""
    words = re.findall(r"[^\W_]+(?:/[^\W_]+)?", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text))
    return next((word for word in reversed(words) if axis_factor(word)), "")


def is_counter(values: np.ndarray) -> bool:
    return values[0] in (0, 1) and np.array_equal(values, values[0] + np.arange(len(values)))


def looks_like_axis(values: np.ndarray) -> bool:
    """It runs one way, but for a few gaps, faults or new starts, as no response does."""
    steps = np.diff(values[np.isfinite(values)])
    rising, falling = (steps > 0).sum(), (steps < 0).sum()
    if max(rising, falling) <= 0.05 * len(steps) or not len(steps):
        return False
    # A slow signal runs one way for long too, but not in even steps.
    usual = np.median(steps[steps != 0])
    even = np.mean(np.abs(steps - usual) < 0.2 * abs(usual)) > 0.6
    return bool(min(rising, falling) <= (max(2, 0.02 * len(steps)) if even else 0))


def settle(
    values: np.ndarray, stored: np.ndarray | None, options: Options, beside: Beside, name: str = ""
) -> tuple[np.ndarray, np.ndarray | None]:
    """`values` (…, lines) on their final axis: the options', the stored one, or one stated."""
    if stored is not None and (np.diff(stored) < 0).all():
        values, stored = values[..., ::-1], stored[::-1]
    is_frf, samples = np.iscomplexobj(values), values.shape[-1]
    if is_frf:
        values, stored = _one_sided(values, stored)
    lines = np.arange(values.shape[-1])
    # Only a whole FFT, or a record, tells its step by the rate alone.
    whole = not is_frf or len(lines) < samples
    per_rate = 1 / (samples if whole else max(2 * samples - 2, 1))
    start = (beside.number(name, START) if is_frf else 0) or 0
    if options.step and stored is not None and is_frf and not is_counter(stored):
        with np.errstate(all="ignore"):
            start = np.nan_to_num(stored[0] * options.step * lines[-1] / np.ptp(stored), posinf=0)
    elif not options.step:
        start = 0 if options.rate else start

    def from_rate(rate: float) -> float:
        return rate * per_rate if is_frf else 1 / rate

    step = options.step or (options.rate and from_rate(options.rate))
    if not step:
        if stored is not None:
            return values, stored
        start, step = _stated(beside, name, is_frf, start)
        rate = beside.number(name, RATE) or 0
        step = step or (whole and rate > 0 and from_rate(rate))
    first = start if options.start is None else options.start
    return values, first + step * lines if step else None


def _stated(beside: Beside, name: str, is_frf: bool, start: float) -> tuple[float, float | None]:
    unit = beside.text(name, AXIS_UNIT)
    if (step := beside.number(name, INCREMENT)) and step > 0:
        if not is_frf and spelt(unit) in HERTZ:
            raise InputError(f"It is real over {unit}, so magnitude-only. Export it complex.")
        factor = axis_factor(unit) or 1
        return start * factor, step * factor
    step = beside.number(name, LINE_STEP if is_frf else TIME_STEP)
    if step and is_frf and not start and (start := beside.number(name, DOUBTFUL_START) or 0):
        warn(f"The first line is taken to lie at {start:g} Hz. If not, set the option start.")
    return start, step if step and step > 0 else None


def _one_sided(
    values: np.ndarray, stored: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray | None]:
    """The first half of a whole FFT, which is known by its symmetry or its negative axis."""
    count = values.shape[-1]
    signed = stored is not None and (stored < 0).sum() == count // 2 and (stored == 0).sum() == 1
    if signed and stored is not None:
        shifts = [int(np.abs(stored).argmin())]
    elif count >= 8 and (stored is None or stored[0] in (0, 1)):
        shifts = [0] if stored is not None else [0, count // 2]
    else:
        return values, stored
    probe = values[np.unravel_index(0, values.shape[:-1])]
    for shift in shifts:
        if signed or _is_mirrored(np.roll(probe, -shift)):
            half = np.roll(values, -shift, axis=-1)[..., : count // 2 + 1]
            axis = None if stored is None else np.abs(np.roll(stored, -shift)[: count // 2 + 1])
            return half, axis
    return values, stored


def _is_mirrored(line: np.ndarray) -> bool:
    with np.errstate(all="ignore"):
        misfit = np.abs(line[1:] - line[:0:-1].conj()) / np.abs(line[1:].imag)
    return bool(np.mean(misfit < 1e-2) > 0.9)
