"""Read LabVIEW measurement files. lvm_read is not used, as it loads pickles from beside them."""

import re
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from ...data import is_number, number_of
from ...errors import InputError, guess, option, warn
from ..interpretation.axes import hertz_in, seconds_in, step_of
from ..interpretation.columns import SHORTEST_PIECE
from ..interpretation.labels import channel
from ..interpretation.stated import Axis, Block, Trace
from ..options import Options
from ..text import split_lines, text_in
from .cells import Rows, columns_of, numeric_columns

SPECIAL = re.compile(r"(?is)\*{3}Start_Special\*{3}.*?\*{3}End_Special\*{3}")
SEGMENT_START = re.compile(r'(?i)"?channels"?([\t,;|])')
USUAL_RATES = np.outer(2.0 ** np.arange(7, 18), [1, 5, 25]).ravel()  # such as 5120 and 25600


def read_lvm(path: Path, options: Options) -> list[Block]:
    """Read the channels of each segment in turn, so that segments count as repeated hits."""
    lines = split_lines(SPECIAL.sub(lambda block: "\n" * block[0].count("\n"), text_in(path)))
    found = {k: m for k, line in enumerate(lines) if (m := SEGMENT_START.match(line))}
    if not found:
        raise InputError("It has no LVM segment header. If it is a plain table, name it .txt.")
    blocks = []
    for start, end in pairwise([*found, len(lines)]):
        rows = Rows.of(lines[start:end], start + 1, found[start][1])
        blocks += [[trace] for trace in _segment(rows, options)]
    return blocks


def _segment(rows: Rows, options: Options) -> list[Trace]:
    top = next((k for k, cells in enumerate(rows) if cells[0].lower() == "x_value"), None)
    if top is None:
        raise InputError("It is truncated before the names of its channels. Save it again.")
    header = {cells[0].lower(): cells for cells in rows[:top]}
    names = rows.cells(top)
    while names[-1].lower() in ("", "comment"):
        names = names[:-1]
    axes = [k for k, name in enumerate(names) if name.lower() == "x_value"]
    end = len(rows)  # the next segment's header may begin with any of its fields
    while end > top + 1 and re.match(r"(?i)(?!nan$|inf$)[a-z*]", rows.cells(end - 1)[0]):
        end -= 1
    used = numeric_columns(body := rows[top + 1 : end], len(names))
    if not {*used} - {*axes}:
        raise InputError("It holds no responses, at most a time column. Save it again.")
    columns = dict(zip(used, columns_of(body, used, None)[0].real, strict=True))
    for k in sorted({*range(len(names))} - {*used, *axes}):
        warn(f"The column {names[k]!r} holds no numbers, and is left out.")

    def stated(key: str, column: int) -> str:
        width = 2 if len(axes) > 1 else 1  # a channel with its own time column spans two cells
        return next(filter(None, header.get(key, [])[column : column + width]), "")

    traces, starts = [], []
    for k in (each for each in columns if each not in axes):
        values, unit = columns[k], stated("x_unit_label", k)
        samples = int(_number(stated("samples", k), "Samples"))
        if len(values) < samples:
            raise InputError(f"It is truncated: {len(values)} of {samples} samples. Save it again.")
        if stated("x_dimension", k).lower().startswith("freq") or hertz_in(unit):
            raise InputError("It holds spectra, not time records. Export FRFs as CSV or UFF.")
        time = columns.get(max(each for each in axes if each < k))
        told = options.step or options.rate
        axis = Axis(unit=unit or "s") if told else _axis(time, stated("delta_x", k), unit)
        axis = replace(axis, rows=body.numbers)
        first = _signed(stated("x0", k)) + _clock(stated("time", k)) / (seconds_in(axis.unit) or 1)
        starts.append(first if time is None else time[0])
        sides = channel(names[k], stated("y_unit_label", k)), channel("")
        traces.append(Trace(values, axis, role="signal", sides=sides, extras={"packet": samples}))
    # Each segment counts from its earliest channel.
    delays = np.subtract(starts, min(starts)).tolist()
    return [replace(t, axis=_delayed(t.axis, by)) for t, by in zip(traces, delays, strict=True)]


def _delayed(axis: Axis, delay: float) -> Axis:
    values = None if axis.values is None else axis.values - axis.values[0] + delay
    return replace(axis, start=delay, values=values)


def _signed(text: str) -> float:
    return number_of(text) if is_number(text) else 0


def _clock(text: str) -> float:
    """Convert a stamp such as 12:48:23,5013 to seconds since midnight."""
    parts = zip(text.split(":"), (3600, 60, 1), strict=False)
    return sum(_signed(part) * seconds for part, seconds in parts)


def _number(text: str, key: str) -> float:
    if text and not re.fullmatch(r"\d+[.,]?\d*([eE][-+]?\d{1,2})?", text):
        raise InputError(f"Its header has no number for {key}. Save it again.")
    return _signed(text)


def _axis(column: np.ndarray | None, step_text: str, unit: str) -> Axis:
    if (factor := seconds_in(unit := unit or "s")) is None:
        raise InputError(f"Its axis is in {unit!r}, which is no known time. Set {option('rate')}.")
    if column is not None:
        starts = np.flatnonzero(column == column[0])
        if len(starts) > 1 and starts[1] >= SHORTEST_PIECE:  # each packet counts from its own start
            return Axis(unit=unit, step=step_of(column[: starts[1]]))
        return Axis(unit=unit, values=column)
    if not (step := _number(step_text, "Delta_X")):
        raise InputError(f"It states no sampling interval. Set {option('rate')}.")
    # LabVIEW writes six decimals, unless it writes an exponent.
    mantissa, _, exponent = step_text.lower().partition("e")
    digit = 10.0 ** min(int(exponent or 0) - len(mantissa.lstrip("0123456789")[1:]), -6) / step
    rate = 1 / (factor * step)
    rounds_alike = np.abs(USUAL_RATES / rate - 1) <= digit / 2
    others = USUAL_RATES[rounds_alike & (np.abs(USUAL_RATES - rate) > 1e-6)]
    if digit > 2e-4 and (len(others) or abs(rate - round(rate)) > 1e-6):
        likely = f", such as {others[0]:g}" if len(others) else ""
        guess(
            f"Delta_X is rounded to {step_text}, so the rate of {rate:.5g} Hz and all frequencies "
            f"may be off by {digit / 2:.2%}. Set {option('rate')} to the true one{likely}."
        )
    return Axis(unit=unit, step=step)
