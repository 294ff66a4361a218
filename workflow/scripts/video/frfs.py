"""FRFs from the displacements and the hammer's record."""

import numpy as np

from prank.video import Hit, camera_frfs
from workflow.scripts.common.filtering import part
from workflow.scripts.common.job import Job, run_job


def main(job: Job) -> None:
    """Without a force, the displacements themselves are the data to filter."""
    settings, data = job.settings, job.read("displacements")
    if job.inputs["force"]:
        hit = Hit.read(job.inputs["force"][0], settings["force"].get("read", {}))
        top = min(settings.get("band", [0, np.inf])[1], 0.5 / np.diff(hit.force.abscissa).mean())
        data = camera_frfs(data, hit, settings["force"], top)
        print(
            f"The camera's clock is {1e3 * data.metadata['delay_s']:.3f} ms ahead of the force's."
        )
    job.write("noisy", part(data, settings))


if __name__ == "__main__":
    run_job(main)
