"""What the values of columns look like: the weakest evidence, for where nothing names them."""

from collections.abc import Sequence

import numpy as np

Columns = Sequence[np.ndarray] | np.ndarray  # (columns, rows)
PEAKED = 0.2  # the median of an FRF's magnitude lies below this share of its highest peak
TURNS = (np.pi, 2 * np.pi, 180, 360)  # what a phase reaches, but for a tenth
EVEN_STEPS, STRAY_STEPS = 0.6, 0.02  # shares of an axis's steps: at least even, at most backwards
COHERENT = 0.5  # the median of a coherence lies above this, unlike that of a magnitude below 1


def _finite(columns: Columns) -> np.ndarray:
    return np.nan_to_num(columns, posinf=0, neginf=0)


def is_peaked(magnitudes: Columns) -> bool:
    """Tell whether all columns have high peaks, as magnitudes do and positive decibels do not."""
    numbers = _finite(magnitudes)
    return bool((np.median(numbers, axis=1) < PEAKED * numbers.max(axis=1)).all())


def are_phases(columns: Columns) -> bool:
    """Tell whether all columns just reach the same one of π, 2π, 180 and 360."""
    reach = np.abs(_finite(columns)).max(axis=1, initial=0)[:, None] / TURNS
    return bool(len(columns) and ((reach > 0.9) & (reach < 1.001)).all(axis=0).any())


def looks_magnitude_only(columns: Columns) -> bool:
    numbers = _finite(columns)
    is_positive = bool((numbers >= 0).all())
    return is_positive and not (are_phases(numbers[1::2]) or are_phases(numbers[::2]))


def layout_of(columns: Columns) -> str | None:
    """Name the layout, as the option columns would, if the values make it plain."""
    numbers = _finite(columns)
    firsts, seconds = numbers[::2], numbers[1::2]
    if len(numbers) % 2:
        return None
    if are_phases(seconds):
        return "magnitude-phase" if (firsts >= 0).all() and is_peaked(firsts) else None
    if are_phases(firsts) and (seconds >= 0).all():
        return "phase-magnitude" if is_peaked(seconds) else None
    change_sign = ((firsts.min(axis=1) < 0) & (firsts.max(axis=1) > 0)).all()
    return "real-imag" if change_sign and is_peaked(np.abs(numbers)) else None


def likely_coherences(columns: Columns, must_be_pairs: bool) -> range:
    """Find the coherences: one after each pair of columns, as many after all pairs, or one last.

    If the others `must_be_pairs`, an odd number of columns leaves no doubt, however poor they are.
    """
    count = len(columns)
    layouts = [range(2, count, 3), range(2 * count // 3, count)] if count % 3 == 0 else []
    if count % 2 and count > 3:
        layouts.append(range(count - 1, count))
    least = 0 if must_be_pairs and count % 2 else COHERENT
    for places in layouts:
        numbers = _finite([columns[k] for k in places])
        is_share = (numbers >= 0).all() and (numbers.round(2) <= 1).all()
        if is_share and (np.median(numbers, axis=1) >= least).all():
            return places
    return range(0)


def looks_like_axis(values: np.ndarray) -> bool:
    """Tell whether values run one way, unlike a response, but for a few gaps or new starts."""
    if np.iscomplexobj(values):
        return False
    steps = np.diff(values[np.isfinite(values)].astype(float))
    rising, falling = (steps > 0).sum(), (steps < 0).sum()
    if max(rising, falling) <= 0.05 * len(steps) or not len(steps):
        return False
    # A slow signal runs one way for long too, but not in even steps.
    usual = np.median(steps[steps != 0])
    even = np.mean(np.abs(steps - usual) < 0.2 * abs(usual)) > EVEN_STEPS
    return bool(min(rising, falling) <= (max(2, STRAY_STEPS * len(steps)) if even else 0))


def is_even(values: np.ndarray) -> bool:
    even = np.linspace(values[0], values[-1], len(values))
    span = abs(values[-1] - values[0])
    return bool(np.isrealobj(values) and np.abs(values - even).max() < 0.01 * span)
