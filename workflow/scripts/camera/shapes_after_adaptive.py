"""Beyond the paper: figure 26 after our own filter."""

from workflow.scripts.camera.beam import STAMP
from workflow.scripts.common.drawing import save
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.modal.shapes import mode_shapes


def main(job: Job) -> None:
    found, truth = job.results.arrays("modal_adaptive"), job.results.arrays("true_modes")
    save(job, STAMP, fig26_shapes_after_adaptive=mode_shapes(found, truth["shapes"]))


if __name__ == "__main__":
    run_job(main)
