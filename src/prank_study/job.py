"""Promised to workflow/scripts/run_step.py: `run`."""

from importlib import import_module
from typing import Any

from .running.job import Job, execute
from .steps import MODULES


def run(snakemake: Any) -> None:
    """Call the function that the rule names as `params.step`."""
    key, _, function = snakemake.params.step.partition("@")[0].rpartition(".")

    def step(job: Job) -> None:  # imported within the job, so that the log has what that prints
        getattr(import_module(f"prank_study.{MODULES[key]}"), function)(job)

    execute(snakemake, step)
