# Reproduce the PRANK paper, and filter the datasets named in the config.
from snakemake.utils import min_version

min_version("9.6")


include: "workflow/rules/common.smk"


rule all:
    default_target: True
    input:
        [targets(name) for name in [*config["studies"], *DATASETS, *EXPERIMENTS]],
        ["results/scores.csv", "results/figures/scores.png"] if REPEATED else [],


include: "workflow/rules/filter.smk"
include: "workflow/rules/video.smk"
include: "workflow/rules/modal.smk"
include: "workflow/rules/four_dof.smk"
include: "workflow/rules/profile.smk"
include: "workflow/rules/camera.smk"
include: "workflow/rules/robustness.smk"
include: "workflow/rules/substructuring.smk"
include: "workflow/rules/datasets.smk"
include: "workflow/rules/scores.smk"
include: "workflow/rules/experiments.smk"
include: "workflow/rules/reports.smk"
include: "workflow/rules/targets.smk"
