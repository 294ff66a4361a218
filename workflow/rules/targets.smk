rule gather_claims:
    input:
        claims=requested_claims,
    output:
        table=report(
            "results/claims.csv",
            caption="../report/claims.rst",
            category="claims",
            labels={"result": "all claims"},
        ),
    log:
        "results/logs/claims.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        step=step("tables.gather_claims"),
    script:
        RUN_STEP


# Only on request, after `make`, the benchmarks and the measured config.
rule docs:
    input:
        steps=[
            f"results/{name}/figures/adaptive_steps.png"
            for name in DATASETS
            if name == "repeated-hits"
        ],
    output:
        done=temp("results/logs/docs.done"),
    log:
        "results/logs/docs.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        step=step("publishing.refresh_docs"),
    script:
        RUN_STEP


for study_name in [*STUDIES, *EXPERIMENTS]:
    if study_name in [each.name for each in workflow.rules]:
        raise WorkflowError(f"The name {study_name!r} belongs to a rule. Choose another.")

    rule:
        name:
            study_name
        input:
            targets(study_name),
