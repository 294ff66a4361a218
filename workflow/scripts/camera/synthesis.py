"""All but the video: the sensors on their own clock, and the true FRFs and modes."""

import numpy as np
from scipy import fft

from prank import Channel, Dataset
from workflow.scripts.camera.beam import MARGIN, Beam, positions
from workflow.scripts.common.filtering import part
from workflow.scripts.common.job import Job, run_job

FIRST_BENDING = 2


def main(job: Job) -> None:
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


if __name__ == "__main__":
    run_job(main)
