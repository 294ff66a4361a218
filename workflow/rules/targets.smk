rule gather_claims:
    input:
        claims=requested_claims,
    output:
        table="results/claims.csv",
    log:
        "results/logs/claims.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        step=step("tables.gather_claims"),
    script:
        RUN_STEP


for study_name in STUDIES:
    if study_name in [each.name for each in workflow.rules]:
        raise WorkflowError(f"The name {study_name!r} belongs to a rule. Rename the dataset.")

    rule:
        name:
            study_name
        input:
            targets(study_name),
