"""Track the motion in a recording."""

import numpy as np

from prank.video import track
from workflow.scripts.common.job import Job, run_job


def main(job: Job) -> None:
    tracked = track(job.inputs["video"][0], job.settings)
    job.write("displacements", tracked.displacements)
    np.savez(job.outputs["points"], image=tracked.image, points=tracked.points)


if __name__ == "__main__":
    run_job(main)
