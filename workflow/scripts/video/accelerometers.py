"""The accelerometers' FRFs, on the lines of the camera's."""

import numpy as np

from prank.video import Hit, accelerometer_frfs
from workflow.scripts.common.filtering import part
from workflow.scripts.common.job import Job, run_job


def main(job: Job) -> None:
    camera = job.read("noisy")
    hit = Hit.read(job.inputs["records"][0], job.settings["accelerometers"].get("read", {}))
    hertz = camera.step * np.arange(round(camera.abscissa[-1] / camera.step) + 1)
    frfs = accelerometer_frfs(hit, hertz, camera.metadata.get("window_decay", 0))
    job.write("accelerometer", part(frfs, job.settings))


if __name__ == "__main__":
    run_job(main)
