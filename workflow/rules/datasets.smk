wildcard_constraints:
    dataset=one_of(DATASETS),


rule import_file:
    input:
        files=lambda wildcards: [STUDIES[wildcards.dataset].settings["file"]],
    output:
        noisy="results/{dataset}/noisy.npz",
    log:
        "results/{dataset}/logs/import.log",
    conda:
        ENVIRONMENT
    params:
        step=step("datasets.import_file"),
        settings=lambda wildcards: settings(wildcards.dataset, "read", "band"),
    script:
        RUN_STEP


rule dataset_figures:
    input:
        noisy="results/{dataset}/noisy.npz",
        filtered=lambda wildcards: filtered(wildcards.dataset),
    output:
        **figures("dataset", "{dataset}"),
    log:
        "results/{dataset}/logs/figures.log",
    conda:
        ENVIRONMENT
    params:
        step=step("datasets.draw_figures"),
        settings=lambda wildcards: settings(wildcards.dataset, "methods", "title"),
    script:
        RUN_STEP
