# Reproduce the PRANK paper, and filter the datasets named in the config.
from snakemake.utils import min_version

min_version("9.6")


include: "workflow/rules/common.smk"
# What any study or dataset passes through.
include: "workflow/rules/filter.smk"
include: "workflow/rules/video.smk"
include: "workflow/rules/modal.smk"
include: "workflow/rules/scores.smk"
# The paper.
include: "workflow/rules/paper/four_dof.smk"
include: "workflow/rules/paper/profile.smk"
include: "workflow/rules/paper/camera.smk"
# Our own studies.
include: "workflow/rules/beyond/robustness.smk"
include: "workflow/rules/beyond/substructuring.smk"
# A user's own.
include: "workflow/rules/datasets.smk"
include: "workflow/rules/experiments.smk"
include: "workflow/rules/targets.smk"


rule all:
    default_target: True
    input:
        results_of([*config["studies"], *DATASETS, *EXPERIMENTS]),
