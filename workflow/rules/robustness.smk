SYSTEMS = config["robustness"]["systems"]
RECORDS = config["robustness"]["records"]
JOINED = list(setting("robustness", "joined") or ())


rule robustness_population:
    output:
        table="results/robustness/population/{method}.csv",
    log:
        "results/robustness/logs/population/{method}.log",
    conda:
        ENVIRONMENT
    params:
        step=step("robustness.harm.score_method"),
        settings=lambda wildcards: settings("robustness", "seed", "draws")
        | {"method": wildcards.method}
        | (joined("robustness", wildcards.method) if wildcards.method in JOINED else {}),
    script:
        RUN_STEP


rule robustness_population_summary:
    input:
        methods=expand(
            "results/robustness/population/{method}.csv", method=["hip", "adaptive", *JOINED]
        ),
    output:
        draws="results/robustness/population.csv",
        summary="results/robustness/population_summary.csv",
        kinds="results/robustness/population_kinds.csv",
    log:
        "results/robustness/logs/population_summary.log",
    conda:
        ENVIRONMENT
    params:
        step=step("robustness.harm.summarise"),
    script:
        RUN_STEP


rule robustness_cases:
    output:
        table="results/robustness/cases/{system}.csv",
        trust="results/robustness/trust/{system}.csv",
    log:
        "results/robustness/logs/{system}.log",
    wildcard_constraints:
        system=one_of(SYSTEMS),
    conda:
        ENVIRONMENT
    params:
        step=step("robustness.scoring.score_system"),
        settings=lambda wildcards: settings("robustness", "seed", "noises")
        | {"name": wildcards.system, "system": SYSTEMS[wildcards.system]},
    script:
        RUN_STEP


use rule robustness_cases as robustness_joined with:
    output:
        table="results/robustness/joined/{method}/{system}.csv",
    log:
        "results/robustness/logs/{method}/{system}.log",
    params:
        step=step("robustness.scoring.score_system"),
        settings=lambda wildcards: settings("robustness", "seed", "noises")
        | {"name": wildcards.system, "system": SYSTEMS[wildcards.system]}
        | joined("robustness", wildcards.method),


rule robustness_records:
    output:
        table="results/robustness/records.csv",
        gains="results/robustness/records_gains.csv",
    log:
        "results/robustness/logs/records.log",
    conda:
        ENVIRONMENT
    params:
        step=step("robustness.shared_noise.score_records"),
        settings=settings("robustness", "seed") | RECORDS,
    script:
        RUN_STEP


rule robustness_dense:
    output:
        table="results/robustness/dense/{method}.csv",
    log:
        "results/robustness/logs/dense/{method}.log",
    conda:
        ENVIRONMENT
    params:
        step=step("robustness.dense.score_method"),
        settings=lambda wildcards: settings("robustness", "seed")
        | config["robustness"]["dense"]
        | {"method": wildcards.method}
        | (joined("robustness", wildcards.method) if wildcards.method in JOINED else {}),
    script:
        RUN_STEP


rule robustness_dense_summary:
    input:
        methods=expand("results/robustness/dense/{method}.csv", method=["hip", "adaptive", *JOINED]),
    output:
        cases="results/robustness/dense.csv",
        summary="results/robustness/dense_summary.csv",
    log:
        "results/robustness/logs/dense_summary.log",
    conda:
        ENVIRONMENT
    params:
        step=step("robustness.dense.summarise"),
    script:
        RUN_STEP


rule robustness_coupling:
    output:
        table="results/robustness/coupling.csv",
        curves="results/robustness/coupling.npz",
    log:
        "results/robustness/logs/coupling.log",
    conda:
        ENVIRONMENT
    params:
        step=step("robustness.coupling.compare"),
        settings=settings("robustness", "seed"),
    script:
        RUN_STEP


rule robustness_summary:
    input:
        cases=with_joined("robustness", SYSTEMS),
    output:
        summary="results/robustness/summary.csv",
        consistency="results/robustness/consistency.csv",
    log:
        "results/robustness/logs/summary.log",
    conda:
        ENVIRONMENT
    params:
        step=step("robustness.scoring.summarise"),
    script:
        RUN_STEP


rule robustness_trust:
    input:
        cases=expand("results/robustness/trust/{system}.csv", system=SYSTEMS),
        records="results/robustness/records_gains.csv",
    output:
        trust="results/robustness/trust.csv",
        calibration="results/robustness/calibration.csv",
        verdicts="results/robustness/verdicts.csv",
        gains="results/robustness/gains.csv",
    log:
        "results/robustness/logs/trust.log",
    conda:
        ENVIRONMENT
    params:
        step=step("robustness.trust.summarise"),
    script:
        RUN_STEP


rule robustness_figures:
    input:
        population="results/robustness/population.csv",
        consistency="results/robustness/consistency.csv",
        curves="results/robustness/coupling.npz",
    output:
        **figures("robustness", "robustness"),
    log:
        "results/robustness/logs/figures.log",
    conda:
        ENVIRONMENT
    params:
        step=step("robustness.figures.draw_figures"),
    script:
        RUN_STEP
