"""Snakemake's command line, with each job's script forked from a process that has our imports.

A job still has a process of its own, but saves the two seconds that it would take to import.
"""

import multiprocessing
import runpy
import threading
from multiprocessing.connection import wait

from snakemake.cli import main
from snakemake.exceptions import WorkflowError
from snakemake.script import PythonScript

FORKS = multiprocessing.get_context("forkserver")
ONE_AT_A_TIME = threading.Lock()  # a start also reads the status of other jobs, which comes once
IMPORTS = ["snakemake.cli", "snakemake.script", "sdypy.EMA", "papermill", "nbconvert"]
IMPORTS += [f"matplotlib.backends.backend_{name}" for name in ("agg", "pdf")]
IMPORTS += [f"prank.{room}" for room in ("display.plots", "io", "modal", "scores", "verdict")]


def execute_script(self, fname, edit=False):
    job = FORKS.Process(target=runpy.run_path, args=(fname, None, "__main__"))
    with ONE_AT_A_TIME:
        job.start()
    wait([job.sentinel])
    with ONE_AT_A_TIME:
        job.join()
    if job.exitcode:
        raise WorkflowError(f"The script ended with the status {job.exitcode}.")


if __name__ == "__main__":
    FORKS.set_forkserver_preload(IMPORTS)
    PythonScript.execute_script = execute_script
    main()
