"""Track the motion in a recording."""

import numpy as np

from prank.video import track_with_points
from workflow.scripts.common.job import Job, run_job


def main(job: Job) -> None:
    settings = job.settings | ({"points": job.inputs["table"][0]} if job.inputs["table"] else {})
    displacements, image, points = track_with_points(job.inputs["video"][0], settings)
    job.write("displacements", displacements)
    np.savez(job.outputs["points"], image=image, points=points)


if __name__ == "__main__":
    run_job(main)
