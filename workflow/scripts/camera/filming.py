"""Render the vibrating beam as a Photron recording."""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtr

from workflow.scripts.camera.beam import MARGIN, Beam, positions
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Settings

ROWS = 40
DARK, BRIGHT, FULL_SCALE = 300, 3500, 4095  # counts of a 12-bit sensor
EDGE_ROWS = 7 + 5 * np.arange(6)  # three bright stripes
SHIFT_STEPS, REACH = 2**14, 3  # the pattern is tabulated for shifts of up to 3 px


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


def main(job: Job) -> None:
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


if __name__ == "__main__":
    run_job(main)
