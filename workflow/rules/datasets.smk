rule download:
    output:
        file="results/downloads/{name}",
    log:
        "results/logs/downloads/{name}.log",
    wildcard_constraints:
        name=one_of(config["downloads"]),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        step=step("downloads.fetch"),
        settings=lambda wildcards: {"name": wildcards.name, **config["downloads"][wildcards.name]},
    script:
        RUN_STEP


rule missing_file:
    output:
        file="results/missing/{code}",
    log:
        "results/logs/missing/{code}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        step=step("datasets.report_missing"),
        settings=lambda wildcards: {"name": MISSING.get(wildcards.code, "An input")},
    script:
        RUN_STEP


rule import_files:
    input:
        files=lambda wildcards: user_files(setting(wildcards.study, "file")),
        geometry=lambda wildcards: user_files(
            (setting(wildcards.study, "read") or {}).get("geometry", [])
        ),
    output:
        noisy="results/{study}/noisy.npz",
    log:
        "results/{study}/logs/import.log",
    wildcard_constraints:
        study=having("file"),
    conda:
        ENVIRONMENT
    params:
        step=step("datasets.import_files"),
        settings=lambda wildcards: settings(wildcards.study, "read", "band", "noise", "seed"),
    script:
        RUN_STEP


rule source_without_noise:
    input:
        files=source_files,
    output:
        source="results/{study}/source.npz",
    log:
        "results/{study}/logs/source.log",
    wildcard_constraints:
        study=having("system", "file"),
    conda:
        ENVIRONMENT
    params:
        step=step("datasets.write_source"),
        settings=lambda wildcards: settings(wildcards.study, "system", "read", "band"),
    script:
        RUN_STEP


rule own_system:
    input:
        source="results/{study}/source.npz",
    output:
        noisy="results/{study}/noisy.npz",
    log:
        "results/{study}/logs/synthesis.log",
    wildcard_constraints:
        study=having("system"),
    conda:
        ENVIRONMENT
    params:
        step=step("datasets.synthesise"),
        settings=lambda wildcards: settings(wildcards.study, "noise", "seed"),
    script:
        RUN_STEP


rule dataset_reference:
    input:
        noisy="results/{study}/noisy.npz",
        files=reference_files,
        source=model_as_reference,
    output:
        reference="results/{study}/reference.npz",
    log:
        "results/{study}/logs/reference.log",
    wildcard_constraints:
        study=one_of(DATASETS),
    conda:
        ENVIRONMENT
    params:
        step=step("datasets.make_reference"),
        settings=lambda wildcards: settings(wildcards.study, "reference", "read", "band"),
    script:
        RUN_STEP


rule dataset_figures:
    input:
        noisy="results/{study}/noisy.npz",
        reference=lambda wildcards: if_set(wildcards.study, "has_reference", "reference.npz"),
        filtered=lambda wildcards: filtered(wildcards.study),
        stages=lambda wildcards: stages(wildcards.study),
    output:
        **figures("dataset", "{study}"),
    log:
        "results/{study}/logs/figures.log",
    wildcard_constraints:
        study=one_of(DATASETS),
    conda:
        ENVIRONMENT
    params:
        step=step("dataset_figures.draw_figures"),
        settings=lambda wildcards: settings(wildcards.study, "methods", "title", "has_reference")
        | {"runs": list(STUDIES[wildcards.study].filters)},
    script:
        RUN_STEP
