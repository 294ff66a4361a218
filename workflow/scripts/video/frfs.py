"""FRFs from the displacements and the hammer's record."""

from prank.data import free_decay
from prank.video import Hit, with_force
from workflow.scripts.common.filtering import part
from workflow.scripts.common.job import Job, run_job


def main(job: Job) -> None:
    """Without a force, the displacements themselves are the data to filter."""
    settings, data = job.settings, job.read("displacements")
    if job.inputs["force"]:
        hit = Hit.read(job.inputs["force"][0], settings["force"].get("read", {}))
        data = with_force(data, hit, settings["force"], settings.get("band"))
        print(
            f"The camera's clock is {1e3 * data.metadata['delay_s']:.3f} ms ahead of the force's."
        )
    data = part(data, settings)
    job.write("noisy", free_decay(data) if settings["has_modes"] else data)


if __name__ == "__main__":
    run_job(main)
