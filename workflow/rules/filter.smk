rule filter_dataset:
    input:
        noisy="results/{study}/noisy.npz",
    output:
        data="results/{study}/{run}.npz",
        stages="results/{study}/stages/{run}.npz",
    log:
        "results/{study}/logs/{run}.log",
    wildcard_constraints:
        study=one_of(STUDIES),
        run=one_of({run for study in STUDIES.values() for run in study.filters}),
    conda:
        ENVIRONMENT
    threads: 2
    params:
        step=step("filtering.filter_dataset"),
        settings=lambda wildcards: STUDIES[wildcards.study].filters[wildcards.run],
    script:
        RUN_STEP


rule export_result:
    input:
        data="results/{study}/{run}.npz",
    output:
        file="results/{study}/{run}.{format}",
    log:
        "results/{study}/logs/{run}_{format}.log",
    wildcard_constraints:
        study=one_of(STUDIES),
        run=one_of({run for study in STUDIES.values() for run in study.filters}),
        format="uff|mat|csv",
    conda:
        ENVIRONMENT
    params:
        step=step("datasets.export"),
    script:
        RUN_STEP
