"""Read WAV and TDMS files."""

import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, warn
from ...guards import check_size, damage
from ..interpretation.axes import seconds_in
from ..interpretation.labels import channel
from ..interpretation.stated import Axis, Block, FileArrays, Trace
from ..options import Options

TDMS_PROPERTIES = {"wf_increment": "increment", "wf_xunit_string": "x_unit", "unit_string": "unit"}
HARMLESS = re.compile("decoding string|less data than expected")  # in a label; judged by its status
UNSET = np.datetime64("1905")  # LabVIEW's clock starts in 1904, so an earlier time was never set


def read_wav(path: Path, options: Options) -> list[Block]:
    """Read each channel. Integer samples are scaled to shares of the full scale."""
    from scipy.io import wavfile

    with damage("WAV file"), warnings.catch_warnings():
        warnings.simplefilter("ignore", wavfile.WavFileWarning)  # chunks of remarks
        warnings.filterwarnings("error", "Reached EOF|Incomplete chunk")
        with path.open("rb") as file:
            head = file.read(8)
        if head[:4] == b"RIFF" and int.from_bytes(head[4:], "little") > path.stat().st_size:
            raise InputError("It is truncated: its header declares more. Copy or save it again.")
        rate, samples = wavfile.read(path)
    check_size(8 * samples.size, "Its content")
    warn("A WAV file has no units or calibration, so its values are shares of the full scale.")
    axis = Axis(unit="s", rate=rate, missing="It states no sampling rate.")
    scale = 1 if samples.dtype.kind == "f" else 2.0 ** (1 - 8 * samples.itemsize)
    offset = -1 if samples.dtype.kind == "u" else 0
    traces = []
    for k, row in enumerate(np.atleast_2d(samples.T).astype(float), 1):
        sides = channel(str(k)), channel("")
        traces.append(Trace(row, axis, scale=scale, offset=offset, role="signal", sides=sides))
    return [traces]


def load_tdms(path: Path, options: Options) -> FileArrays:
    """Load the channels, named `group.channel`, with the file's own scaling applied."""
    from nptdms import TdmsFile

    arrays: FileArrays = {}
    # By its name, an index file beside it would be read too.
    with damage("TDMS file"), _refusing_logged_faults(), path.open("rb") as stream:
        file = TdmsFile.read_metadata(stream)
        if file.file_status.incomplete_final_segment:
            last = (file.file_status.channel_statuses or {}).values()
            if not last or any(each.read_length != each.expected_length for each in last):
                raise InputError("It is truncated in its last segment. Copy or save it again.")
            warn(f"{path.name} was never closed, or is cut short. All that it holds is read.")
        samples = sum(len(c) for each in file.groups() for c in each.channels())
        check_size(8 * samples, "Its content")
        stream.seek(0)
        for group in TdmsFile.read(stream).groups():  # one pass over the file serves all channels
            delays = _delays(group.channels())
            for each in group.channels():
                name = ".".join(part.replace(".", " ") for part in (group.name, each.name))
                arrays[name], stated = np.asarray(each[:]), each.properties
                for key in TDMS_PROPERTIES.keys() & stated.keys():
                    arrays[f"{name}.{TDMS_PROPERTIES[key]}"] = np.asarray(stated[key])
                if "unit_string" not in stated and "NI_UnitDescription" in stated:
                    arrays[f"{name}.unit"] = np.asarray(stated["NI_UnitDescription"])
                if "wf_increment" in stated:
                    start = stated.get("wf_start_offset", 0) + delays.get(each.name, 0)
                    arrays[f"{name}.x_start"] = np.asarray(start)
    return arrays


def _delays(channels: list[Any]) -> dict[str, float]:
    """Return how long after the first of a group each record starts, in the unit of its axis."""
    clocks = {}
    for each in channels:
        time = np.datetime64(each.properties.get("wf_start_time", UNSET))
        unit = seconds_in(each.properties.get("wf_xunit_string") or "s")
        if unit and time > UNSET and each.dtype.kind != "c":
            clocks[each.name] = time, unit
    first = min((time for time, _ in clocks.values()), default=UNSET)
    return {k: (time - first) / np.timedelta64(1, "s") / unit for k, (time, unit) in clocks.items()}


@contextmanager
def _refusing_logged_faults() -> Iterator[None]:
    """Refuse a damaged segment or unknown scale. npTDMS only logs it, and gives wrong values."""
    from nptdms.log import log_manager

    def refuse(record: logging.LogRecord) -> bool:
        text = record.getMessage()
        if record.levelno >= logging.WARNING and not HARMLESS.search(text):
            raise InputError(f"It is truncated or unreadable ({text}). Save it with scaled values.")
        return False

    log_manager.set_level(logging.WARNING)
    log_manager.console_handler.addFilter(refuse)
    try:
        yield
    finally:
        log_manager.console_handler.removeFilter(refuse)
