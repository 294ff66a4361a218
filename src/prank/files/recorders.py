"""Read the time records in WAV and TDMS files."""

import logging
import warnings
from pathlib import Path

import numpy as np

from ..errors import InputError, warn
from .beside import Arrays
from .curves import Curve
from .guards import check_size, damage
from .labels import channel
from .options import Options

TDMS_PROPERTIES = {"wf_increment": "increment", "unit_string": "unit", "wf_xunit_string": "x_unit"}


def read_wav(path: Path, options: Options) -> list[Curve]:
    """Whole numbers become shares of the full scale."""
    from scipy.io import wavfile

    with damage("WAV file"), warnings.catch_warnings():
        warnings.simplefilter("ignore", wavfile.WavFileWarning)  # chunks of remarks
        warnings.filterwarnings("error", "Reached EOF|Incomplete chunk")
        with path.open("rb") as file:
            head = file.read(8)
        if head[:4] == b"RIFF" and int.from_bytes(head[4:], "little") > path.stat().st_size:
            raise InputError("It is truncated: its header declares more. Copy or save it again.")
        rate, samples = wavfile.read(path)
        time = np.arange(len(samples)) * (options.step or 1 / (options.rate or rate))
    check_size(8 * samples.size, "Its content")
    values = np.atleast_2d(samples.T).astype(float)
    if samples.dtype.kind != "f":
        values = values / 2 ** (8 * samples.itemsize - 1) - (samples.dtype.kind == "u")
    warn("A WAV file has no units or calibration, so its values are shares of the full scale.")
    return [Curve(row, time, channel(str(k)), channel(""), path) for k, row in enumerate(values, 1)]


def load_tdms(path: Path) -> Arrays:
    """Named `group.channel`, with the file's own scaling applied."""
    from nptdms import TdmsFile
    from nptdms.log import log_manager

    log_manager.set_level(logging.ERROR)  # it only logs a truncation, which is refused here
    arrays = {}
    with damage("TDMS file"), path.open("rb") as stream:  # by its name, an index file would be read
        file = TdmsFile.open(stream)
        if file.file_status.incomplete_final_segment:
            raise InputError("It is truncated in its last segment. Copy or save it again.")
        channels = [each for group in file.groups() for each in group.channels()]
        check_size(8 * sum(map(len, channels)), "Its content")
        for each in channels:
            name = ".".join(part.replace(".", " ") for part in (each.group_name, each.name))
            arrays[name] = np.asarray(each[:])
            for key in TDMS_PROPERTIES.keys() & each.properties.keys():
                arrays[f"{name}.{TDMS_PROPERTIES[key]}"] = np.asarray(each.properties[key])
    return arrays
