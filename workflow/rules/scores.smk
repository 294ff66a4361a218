rule dataset_scores:
    input:
        noisy="results/{study}/noisy.npz",
        reference="results/{study}/reference.npz",
        filtered=lambda wildcards: filtered(wildcards.study),
        stages=lambda wildcards: stages(wildcards.study),
    output:
        table="results/{study}/scores.csv",
        trust="results/{study}/trust.csv",
    log:
        "results/{study}/logs/scores.log",
    wildcard_constraints:
        study=one_of(SCORED),
    conda:
        ENVIRONMENT
    threads: 2
    params:
        step=step("repeats.scoring.score_dataset"),
        settings=lambda wildcards: settings(wildcards.study, "title", "methods", "seed")
        | {"filters": STUDIES[wildcards.study].filters},
    script:
        RUN_STEP


rule dataset_scores_figure:
    input:
        tables=["results/{study}/scores.csv"],
    output:
        **figures("scores", "{study}"),
    log:
        "results/{study}/logs/scores_figure.log",
    wildcard_constraints:
        study=one_of(SCORED),
    conda:
        ENVIRONMENT
    params:
        step=step("repeats.figures.draw_scores"),
    script:
        RUN_STEP


rule gather_scores:
    input:
        tables=expand("results/{study}/scores.csv", study=REPEATED),
        trust=expand("results/{study}/trust.csv", study=REPEATED),
    output:
        table="results/scores.csv",
        trust="results/trust.csv",
    log:
        "results/logs/scores.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        step=step("repeats.scoring.gather"),
    script:
        RUN_STEP


rule all_scores_figure:
    input:
        tables=expand("results/{study}/scores.csv", study=REPEATED),
    output:
        scores_png="results/figures/scores.png",
        scores_pdf="results/figures/scores.pdf",
    log:
        "results/logs/scores_figure.log",
    conda:
        ENVIRONMENT
    params:
        step=step("repeats.figures.draw_scores"),
    script:
        RUN_STEP


rule adaptive_steps_figure:
    input:
        noisy="results/{study}/noisy.npz",
    output:
        adaptive_steps_png="results/{study}/figures/adaptive_steps.png",
        adaptive_steps_pdf="results/{study}/figures/adaptive_steps.pdf",
    log:
        "results/{study}/logs/adaptive_steps.log",
    wildcard_constraints:
        study=one_of(DATASETS),
    conda:
        ENVIRONMENT
    params:
        step=step("adaptive_steps.draw_figure"),
        settings=lambda wildcards: settings(wildcards.study, "title"),
    script:
        RUN_STEP


rule mirror_frfs:
    input:
        u=expand("results/downloads/mirror/u_300mV_{part}.npy", part=["train", "test"]),
        y=expand("results/downloads/mirror/y_300mV_{part}.npy", part=["train", "test"]),
    output:
        first="results/examples/mirror_first.npz",
        others="results/examples/mirror_others.npz",
    log:
        "results/logs/mirror.log",
    conda:
        ENVIRONMENT
    params:
        step=step("repeats.mirror.write_frfs"),
    script:
        RUN_STEP


use rule mirror_frfs as mirror_hann_frfs with:
    output:
        first="results/examples/mirror_hann_first.npz",
        others="results/examples/mirror_hann_others.npz",
    log:
        "results/logs/mirror_hann.log",
    params:
        step=step("repeats.mirror.write_hann_frfs"),
