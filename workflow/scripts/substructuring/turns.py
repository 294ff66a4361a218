"""Whether passive FRFs still have the wrong turn of the paper's figure 12."""

import numpy as np

from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Settings
from workflow.scripts.common.tables import write_table
from workflow.scripts.four_dof.trials import PRANK, Trials


def main(job: Job) -> None:
    names = tuple(name for name in (*PRANK, "adaptive") if name in job.settings["filters"])
    rows: Settings = {name: {"simulated_data": name} for name in names}
    for column, passive in (("seeds_with_a_wrong_turn", False), ("with_passive", True)):
        filters = {name: job.settings["filters"][name] | {"passive": passive} for name in names}
        trials = Trials.run(job.settings | {"filters": filters}, names)
        for name in names:
            turns = trials.turns_by_seed(name)
            rows[name][column] = f"{np.count_nonzero(turns)} of {len(turns)}"
    write_table(job.outputs["table"], rows.values())


if __name__ == "__main__":
    run_job(main)
