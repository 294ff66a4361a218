"""Read and write CSV, TSV and TXT tables."""

import csv
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..dataset import Dataset
from ..errors import InputError, warn
from .curves import Curve
from .headings import AXES, Heading, headings
from .labels import TO_HZ_OR_SECONDS, channels, in_hz_or_seconds
from .options import LAYOUTS, Options
from .text import decode, find_table, split_lines

Column = tuple[Heading, np.ndarray]
ASK_FOR_LAYOUT = f"Set the option columns to {', '.join(LAYOUTS[:-1])} or {LAYOUTS[-1]}."


def read_table(path: Path, options: Options) -> list[Curve]:
    table = find_table(split_lines(decode(path.read_bytes())))
    count = len(table.columns)
    if count < 2:
        raise InputError("It has one column. An abscissa and at least one response are needed.")
    titles = headings(table.preamble, count) or [Heading("", "signal", "", "")] * count
    columns = list(zip(titles, table.columns, strict=True))
    axis = columns.pop(next((k for k, title in enumerate(titles) if title.role in AXES), 0))
    columns = [each for each in columns if not _is_extra(each, axis[1])]
    layout = options.columns
    if layout is None and all(title.role == "signal" for title, _ in columns):
        layout = _layout_from_numbers(axis, [values for _, values in columns])
    if layout:
        columns = _with_roles(columns, layout)
    is_time = layout == "time" or (
        axis[0].role == "time" and not {"imag", "phase"} & {t.role for t, _ in columns}
    )
    responses = columns if is_time else _complex(columns, options)
    abscissa = options.grid(len(axis[1]), not is_time)
    if abscissa is None:
        abscissa = in_hz_or_seconds(axis[1], _axis_unit(axis[0]))
    names = [title.name for title, _ in responses]
    if not all(names) or len(set(names)) == 1 < len(names):
        names = [str(k) if len(names) > 1 else "" for k in range(1, len(names) + 1)]
    return [
        Curve(values, abscissa, *channels(name, title.unit), path, title.name)
        for name, (title, values) in zip(names, responses, strict=True)
    ]


def _axis_unit(title: Heading) -> str:
    words = re.findall(r"[^\W_]+(?:/\w+)?", title.text)
    known = [word for word in words if re.sub("[µμ]", "u", word.lower()) in TO_HZ_OR_SECONDS]
    return known[0] if known else title.unit


def _is_extra(column: Column, abscissa: np.ndarray) -> bool:
    title, values = column
    if title.role in AXES and not np.allclose(values, abscissa, rtol=1e-4, atol=0):
        raise InputError(
            f"The grids differ: the column {title.text!r} is not the first abscissa again. "
            "Export one grid per file."
        )
    return title.role in (*AXES, "coherence")


def _with_roles(columns: list[Column], layout: str) -> list[Column]:
    roles = ["signal"] if layout == "time" else layout.split("-")
    if len(columns) % len(roles):
        raise InputError(
            f"{layout} needs pairs of columns after the first, but there are {len(columns)}."
        )
    return [
        (
            replace(title, role=roles[k % len(roles)], name=columns[k - k % len(roles)][0].name),
            values,
        )
        for k, (title, values) in enumerate(columns)
    ]


def _layout_from_numbers(axis: Column, columns: list[np.ndarray]) -> str:
    """Where no heading says what the columns are, accept only what the values make plain."""
    if axis[0].role == "time":
        return "time"
    numbers = np.nan_to_num(np.reshape(columns, (len(columns), len(axis[1]))), posinf=0, neginf=0)
    if len(numbers) and (numbers >= 0).all() and not _are_phases(numbers[1::2]):
        raise InputError(
            "No column is negative or named as a phase, so the data looks magnitude-only. "
            f"Export real and imaginary parts, or the phase too. If that is wrong: {ASK_FOR_LAYOUT}"
        )
    in_hertz = axis[0].role == "frequency" or np.ptp(axis[1]) >= 0.02 * len(axis[1])
    if len(numbers) and len(numbers) % 2 == 0 and in_hertz:
        firsts, seconds, peaked = numbers[::2], numbers[1::2], _is_peaked(np.abs(numbers))
        layout = None
        if _are_phases(seconds):
            layout = "magnitude-phase" if (firsts >= 0).all() and _is_peaked(firsts) else None
        elif peaked and (firsts.min(axis=1) < 0).all() and (firsts.max(axis=1) > 0).all():
            layout = "real-imag"
        if layout:
            warn(
                f"No heading names the columns; their values fit {layout}. If not: {ASK_FOR_LAYOUT}"
            )
            return layout
    raise InputError(
        f"No heading says what the {len(columns)} columns after the first hold. {ASK_FOR_LAYOUT}"
    )


def _is_peaked(magnitudes: np.ndarray) -> bool:
    """As magnitudes are, and positive decibels are not."""
    return bool((np.median(magnitudes, axis=1) < 0.2 * magnitudes.max(axis=1)).all())


def _are_phases(columns: np.ndarray) -> bool:
    reach = np.abs(columns).max(axis=1, initial=0)[:, None] / [np.pi, 2 * np.pi, 180, 360]
    return bool(len(columns) and ((reach > 0.9) & (reach < 1.001)).all(axis=0).any())


def _complex(columns: list[Column], options: Options) -> list[Column]:
    by_role = {
        role: [each for each in columns if each[0].role == role]
        for role in ("real", "imag", "phase", "signal")
    }
    sizes = [each for each in columns if each[0].role in ("magnitude", "db")]
    if by_role["real"] and by_role["imag"] and not by_role["signal"]:
        return [
            (title, np.c_[real, imag].view(complex)[:, 0])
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
    return list(zip(firsts, seconds, strict=True))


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


def write_table(path: Path, dataset: Dataset) -> None:
    """Every heading starts with a word of ours, so no label can become a spreadsheet formula."""
    kinds = ("Re", "Im") if dataset.is_frf else ("Signal",)
    titles = [
        " ".join(f"{kind} {label or 'response'} [{unit}]".split())
        for label, unit in zip(dataset.labels, dataset.units, strict=True)
        for kind in kinds
    ]
    responses = dataset.data[*zip(*dataset.pairs, strict=True)].T
    numbers = np.ascontiguousarray(responses, complex if dataset.is_frf else float).view(float)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="," if path.suffix.lower() == ".csv" else "\t")
        writer.writerow([dataset.axis_title, *titles])
        writer.writerows(
            [x, *row.tolist()] for x, row in zip(dataset.abscissa.tolist(), numbers, strict=True)
        )
