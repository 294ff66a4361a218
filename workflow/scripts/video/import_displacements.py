"""Take over the displacements of an earlier tracking."""

from prank.guards import naming
from prank.io import with_geometry
from prank.video import read_displacements
from workflow.scripts.common.job import Job, run_job


def main(job: Job) -> None:
    header, points = (next(iter(job.inputs[name]), None) for name in ("header", "points"))
    dataset = read_displacements(job.inputs["file"][0], header, points, job.settings)
    for table in job.inputs["geometry"]:
        with naming(table):
            dataset = with_geometry(dataset, table)
    job.write("displacements", dataset)


if __name__ == "__main__":
    run_job(main)
