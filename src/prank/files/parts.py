"""Complex responses from their parts: real and imaginary, or magnitude and phase."""

import re
from dataclasses import replace

import numpy as np

from ..errors import InputError, warn
from .headings import Heading
from .options import LAYOUTS, Options

Column = tuple[Heading, np.ndarray]
ASK_FOR_LAYOUT = f"Set the option columns to {', '.join(LAYOUTS[:-1])} or {LAYOUTS[-1]}."


def with_roles(columns: list[Column], layout: str) -> list[Column]:
    """As the option columns says, unless the headings or the values plainly say otherwise."""
    roles = ["signal"] if layout == "time" else layout.split("-")
    if len(columns) % len(roles):
        raise InputError(
            f"{layout} needs pairs of columns after the axis, but there are {len(columns)}. "
            "Remove the odd one."
        )
    if "phase" in roles:
        at = roles.index("phase")
        phases, sizes = columns[at::2], columns[1 - at :: 2]
        claimed, other_half = _finite(phases), _finite(sizes)
        like_sizes = (claimed >= 0).all() and _is_peaked(claimed) and not _are_phases(claimed)
        by_values = like_sizes and np.abs(other_half).max() <= 360 and not _is_peaked(other_half)
        if by_values or all(title.role == "phase" for title, _ in sizes):
            other = "magnitude-phase" if at == 0 else "phase-magnitude"
            raise InputError(f"The phase is not where {layout} has it. Set columns to {other}.")
    return [
        (
            replace(title, role=roles[k % len(roles)], name=columns[k - k % len(roles)][0].name),
            values,
        )
        for k, (title, values) in enumerate(columns)
    ]


def looks_magnitude_only(columns: list[Column]) -> bool:
    numbers = _finite(columns)
    return bool((numbers >= 0).all()) and not (
        _are_phases(numbers[1::2]) or _are_phases(numbers[::2])
    )


def layout_from_numbers(columns: list[Column]) -> str | None:
    """Where no heading says what the columns are, accept only what the values make plain."""
    numbers, layout = _finite(columns), None
    firsts, seconds = numbers[::2], numbers[1::2]
    if len(numbers) % 2:
        return None
    if _are_phases(seconds):
        layout = "magnitude-phase" if (firsts >= 0).all() and _is_peaked(firsts) else None
    elif _are_phases(firsts) and (seconds >= 0).all():
        layout = "phase-magnitude" if _is_peaked(seconds) else None
    elif (
        _is_peaked(np.abs(numbers)) and ((firsts.min(axis=1) < 0) & (firsts.max(axis=1) > 0)).all()
    ):
        layout = "real-imag"
    if layout:
        warn(f"No heading names the columns; their values fit {layout}. If not: {ASK_FOR_LAYOUT}")
    return layout


def _finite(columns: list[Column]) -> np.ndarray:
    return np.nan_to_num([values for _, values in columns], posinf=0, neginf=0)


def _is_peaked(magnitudes: np.ndarray) -> bool:
    """As magnitudes are, and positive decibels are not."""
    return bool((np.median(magnitudes, axis=1) < 0.2 * magnitudes.max(axis=1)).all())


def _are_phases(columns: np.ndarray) -> bool:
    reach = np.abs(columns).max(axis=1, initial=0)[:, None] / [np.pi, 2 * np.pi, 180, 360]
    return bool(len(columns) and ((reach > 0.9) & (reach < 1.001)).all(axis=0).any())


def to_complex(columns: list[Column], options: Options) -> list[Column]:
    by_role = {
        role: [each for each in columns if each[0].role == role]
        for role in ("real", "imag", "phase", "signal")
    }
    sizes = [each for each in columns if each[0].role in ("magnitude", "db")]
    if by_role["real"] and by_role["imag"] and not by_role["signal"]:
        return [
            (title, np.stack([real, imag], -1, dtype=float).view(complex)[..., 0])
            for (title, real), (_, imag) in _paired(by_role["real"], by_role["imag"])
        ]
    if by_role["phase"] and (sizes or by_role["signal"]) and not (sizes and by_role["signal"]):
        pairs = _paired(sizes or by_role["signal"], by_role["phase"])
        return [_from_polar(size, phase, options) for size, phase in pairs]
    if sizes and len(sizes) == len(columns):
        raise InputError(
            "The data is magnitude-only. Export the phase too, or real and imaginary parts."
        )
    found = ", ".join(f"{title.text!r} ({title.role})" for title, _ in columns[:8])
    raise InputError(f"The columns do not form pairs: {found}. Rename them. Or: {ASK_FOR_LAYOUT}")


def _paired(firsts: list[Column], seconds: list[Column]) -> list[tuple[Column, Column]]:
    if len(firsts) != len(seconds):
        raise InputError(
            f"There are {len(firsts)} {firsts[0][0].role} but {len(seconds)} {seconds[0][0].role} "
            "columns. Each response needs one of each."
        )
    by_name = {title.name: (title, values) for title, values in seconds}
    if sorted(by_name) == sorted(title.name for title, _ in firsts):
        seconds = [by_name[title.name] for title, _ in firsts]
    pairs = list(zip(firsts, seconds, strict=True))
    for (first, a), (second, b) in pairs:
        if a.shape != b.shape:
            raise InputError(f"{first.text} and {second.text} differ in shape. Save them alike.")
    return pairs


def _from_polar(size: Column, phase: Column, options: Options) -> Column:
    title, magnitude = size
    with np.errstate(over="ignore", invalid="ignore"):
        if title.role == "db":
            level = re.search(
                r"db\W*re(?:f\.?)?\s*(\d[\d.]*(?:e[-+]?\d+)?)?\s*([^\])]*)", title.text, re.I
            )
            if level and not re.fullmatch(r"\d+\.?\d*(e[-+]?\d+)?", level[1] or "1", re.I):
                raise InputError(f"The reference in {title.text!r} is no number. Mend the heading.")
            magnitude = 10 ** (magnitude / 20) * float((level and level[1]) or 1)
            title = replace(title, unit=level[2].strip() if level else "")
        elif (magnitude < 0).any():
            raise InputError(
                f"The magnitude {title.text!r} is negative. If it is in dB, set the option "
                "columns to db-phase."
            )
        return title, magnitude * np.exp(1j * _radians(*phase, options))


def _radians(title: Heading, phase: np.ndarray, options: Options) -> np.ndarray:
    unit = options.phase
    if unit is None and (named := re.search(r"(deg|°|grad|graus)|(?<![a-z])rad", title.text, re.I)):
        unit = "deg" if named[1] else "rad"
        if unit == "deg" and 3 < np.nanmax(np.abs(phase)) < 3.15:
            warn(f"{title.text!r} stays within ±π. If it is in radians, set the option phase.")
    if unit is None:
        finite = phase[np.isfinite(phase)]
        reach = np.abs(finite).max(initial=0)
        # Wrapped or not, a phase in radians never jumps by more than a full turn.
        if np.abs(np.diff(finite)).max(initial=0) > 2.1 * np.pi:
            unit = "deg"
        elif 0.8 * np.pi < reach < 2.001 * np.pi:
            unit = "rad"
            warn("The phase has no unit and stays within 2π, so it is taken as radians.")
        else:
            raise InputError(
                f"The phase has no unit and reaches {reach:.3g}. "
                "Set the option phase to deg or rad."
            )
    return np.deg2rad(phase) if unit == "deg" else phase
