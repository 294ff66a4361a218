"""The two parts as a test would give them, and their true assembly, for the study's notebook."""

from dataclasses import replace

import numpy as np

from prank import Dataset
from prank.models import add_noise
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.substructuring.parts import models
from workflow.scripts.substructuring.scoring import INPUTS, OUTPUTS, lines_of, sizes_of


def main(job: Job) -> None:
    settings, hertz = job.settings, lines_of(job.settings)
    for number, (name, model) in enumerate(zip(job.outputs, models(settings), strict=True)):
        frfs, shift = model.accelerance(hertz), 2 * (name == "second")  # its sensors are its own
        if name != "reference":
            level = settings["noise"] * sizes_of(frfs) / np.sqrt(2)
            frfs = frfs + level * add_noise(0 * frfs, settings["seed"] + number, b=1, d=1)
        outputs, inputs = (
            tuple(replace(each, node=each.node + shift * (each.node > 1)) for each in side)
            for side in (OUTPUTS, INPUTS)
        )
        job.write(name, Dataset(frfs, hertz, outputs, inputs, metadata={"origin": "simulated"}))


if __name__ == "__main__":
    run_job(main)
