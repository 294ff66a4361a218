def compared(study):
    return stored(study, "noisy", "reference") + filtered(study)


rule dataset_scores:
    input:
        data=lambda wildcards: compared(wildcards.study) + stages(wildcards.study),
    output:
        table="results/{study}/scores.csv",
        trust="results/{study}/trust.csv",
    wildcard_constraints:
        study=one_of(SCORED),
    threads: 2
    params:
        settings=lambda wildcards: settings(wildcards.study, "title", "methods", "seed")
        | {"filters": STUDIES[wildcards.study].filters},
    script:
        "../scripts/scores/score.py"


rule dataset_scores_figure:
    input:
        tables=["results/{study}/scores.csv"],
        data=lambda wildcards: compared(wildcards.study),
    output:
        figure("{study}", "scores"),
        figure("{study}", "scores_typical"),
    wildcard_constraints:
        study=one_of(SCORED),
    script:
        "../scripts/scores/figures.py"


rule gather_scores:
    input:
        scores=expand("results/{study}/scores.csv", study=REPEATED),
        trust=expand("results/{study}/trust.csv", study=REPEATED),
    output:
        scores="results/scores.csv",
        trust="results/trust.csv",
    localrule: True
    script:
        "../scripts/common/join_tables.py"


rule all_scores_figure:
    input:
        tables=expand("results/{study}/scores.csv", study=REPEATED),
        data=[path for study in REPEATED for path in compared(study)],
    output:
        multiext("results/figures/scores", ".png", ".pdf"),
    script:
        "../scripts/scores/figures.py"
