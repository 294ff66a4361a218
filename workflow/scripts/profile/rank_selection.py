"""Figures 15 to 17: e15 on the PRFs, and on the Hankel matrices of PH and HiP."""

from workflow.scripts.common.drawing import first_and_last_prf, save, scree_and_zoom, scree_pair
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.profile.system import STAMP, UNIT


def main(job: Job) -> None:
    hip, ph, labels = job.results.stages("hip"), job.results.stages("ph"), job.read("noisy").labels
    save(
        job,
        STAMP,
        fig15_e15_prf=scree_and_zoom(hip["prf"][0], UNIT),
        fig16_e15_hankel_ph=scree_pair({labels[k]: ph["hankel"][k] for k in (0, -1)}, UNIT),
        fig17_e15_hankel_hip=first_and_last_prf(hip["hankel"], UNIT),
    )


if __name__ == "__main__":
    run_job(main)
