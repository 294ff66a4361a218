"""Every rule runs this script, and names its function in `params.step`."""

from prank_study.job import run

run(snakemake)
