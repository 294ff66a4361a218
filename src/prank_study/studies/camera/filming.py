"""Render the vibrating beam as a Photron recording, with the sensors' records and the truth."""

from collections.abc import Iterator

import numpy as np
from scipy import fft
from scipy.special import ndtr

from prank import Channel, Dataset

from ...datasets.filtering import part
from ...running.job import Job
from ...running.settings import Settings
from .beam import Beam

ROWS, MARGIN = 40, 8
DARK, BRIGHT, FULL_SCALE = 300, 3500, 4095  # counts of a 12-bit sensor
EDGE_ROWS = 7 + 5 * np.arange(6)  # three bright stripes
SHIFT_STEPS, REACH = 2**14, 3  # the pattern is tabulated for shifts of up to 3 px
FIRST_BENDING = 2


def positions(columns: int) -> np.ndarray:
    return (np.arange(columns) + 0.5) / columns


def render(shifts: np.ndarray, lens: Settings, rng: np.random.Generator) -> Iterator[np.ndarray]:
    """Blocks of frames, from the downward shift in pixels of (frames, columns)."""
    grid = np.arange(-REACH * SHIFT_STEPS, REACH * SHIFT_STEPS + 1) / SHIFT_STEPS
    distance = np.arange(ROWS) - grid[:, None]
    stripes = sum(
        (-1) ** k * ndtr((distance - edge) / lens["blur_px"]) for k, edge in enumerate(EDGE_ROWS)
    )
    table = np.asarray((BRIGHT - DARK) * stripes, np.float32)
    for first in range(0, len(shifts), 100):
        steps = np.rint((shifts[first : first + 100].clip(-REACH, REACH) + REACH) * SHIFT_STEPS)
        frames = rng.standard_normal((len(steps), ROWS, shifts.shape[1] + 2 * MARGIN), np.float32)
        frames *= lens["noise_counts"]
        frames[..., MARGIN:-MARGIN] += table[steps.astype(int)].swapaxes(1, 2)
        yield np.rint(frames + DARK).clip(0, FULL_SCALE).astype("<u2")


def film(job: Job) -> None:
    import pyMRAW

    settings, lens = job.settings, job.settings["lens"]
    beam, rng = Beam(settings["beam"]), np.random.default_rng(settings["seed"])
    shapes = beam.shapes(positions(lens["columns"]))
    _, modal, _ = beam.records(
        np.eye(shapes.shape[1]), lens["fps"], lens["impact_s"], lens["frames"]
    )
    shifts = (shapes @ modal).T * lens["columns"] / settings["beam"]["size"][0]
    header = {
        "Record Rate(fps)": lens["fps"],
        "Total Frame": lens["frames"],
        "Comment Text": "Simulated",
    }
    blank = np.zeros((1, ROWS, lens["columns"] + 2 * MARGIN))
    pyMRAW.save_mraw(blank, str(job.outputs["header"]), info_dict=header)
    with job.outputs["frames"].open("wb") as file:
        for block in render(shifts, lens, rng):
            file.write(block.tobytes())


def synthesise(job: Job) -> None:
    """All but the video: the sensors on their own clock, and the true FRFs and modes."""
    settings, lens, sensors = job.settings, job.settings["lens"], job.settings["sensors"]
    beam, rng = Beam(settings["beam"]), np.random.default_rng([settings["seed"], 1])
    columns, samples = lens["columns"], round(sensors["seconds"] * sensors["rate"])
    shapes = beam.shapes(positions(columns))
    mounted = shapes[np.array(sensors["columns"]) - 1]
    force, _, accelerations = beam.records(mounted, sensors["rate"], sensors["impact_s"], samples)
    records = np.vstack([force, accelerations])
    records += (
        sensors["noise"]
        * np.abs(records).max(axis=1, keepdims=True)
        * rng.normal(size=records.shape)
    )
    hammer = Channel("Hammer", unit="N", quantity=13)
    channels = (
        hammer,
        *(Channel("", MARGIN + column, 0, "m/s²", 12) for column in sensors["columns"]),
    )
    origin = {"origin": "simulated"}
    time = np.arange(samples) / sensors["rate"]
    job.write("sensors", Dataset(records[:, None], time, channels, (Channel(),), (), origin))

    hertz = fft.rfftfreq(lens["frames"], 1 / lens["fps"])
    hertz = hertz[hertz <= settings["band"][1] * (1 + 1e-9)]
    outputs = tuple(Channel("", MARGIN + k + 1, 0, "m", 8) for k in range(columns))
    truth = Dataset(beam.receptance(shapes, hertz)[:, None], hertz, outputs, (hammer,), (), origin)
    job.write("reference", part(truth, settings))
    bending = slice(FIRST_BENDING, None)
    np.savez(
        job.outputs["modes"], hertz=beam.natural[bending] / (2 * np.pi), shapes=shapes[:, bending]
    )
