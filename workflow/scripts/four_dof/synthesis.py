"""The chain's FRFs with and without noise, and table 1."""

from prank.models import disturbed
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.tables import write_table
from workflow.scripts.four_dof.system import reference


def main(job: Job) -> None:
    settings = job.settings
    clean = reference(settings)
    job.write("reference", clean)
    job.write("noisy", disturbed(clean, settings, settings["seed"]))
    rows = zip(settings["mass"], settings["damping"], settings["stiffness"], strict=True)
    write_table(
        job.outputs["table"],
        (
            {"dof": n, "m_kg": m, "d_ns_per_m": d, "k_n_per_m": k}
            for n, (m, d, k) in enumerate(rows, 1)
        ),
    )


if __name__ == "__main__":
    run_job(main)
