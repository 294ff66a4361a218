BARS = {k: v for k, v in config["substructuring"].items() if k not in ("cases", "methods")}
CASES = config["substructuring"]["cases"]
NOISIEST = max(CASES, key=lambda name: CASES[name]["noise"])


rule substructuring_case:
    output:
        table="results/substructuring/cases/{case}.csv",
        curves="results/substructuring/cases/{case}.npz",
    log:
        "results/substructuring/logs/{case}.log",
    wildcard_constraints:
        case=one_of(CASES),
    conda:
        ENVIRONMENT
    params:
        step=step("substructuring.scoring.score_case"),
        settings=lambda wildcards: BARS | {"name": wildcards.case, "case": CASES[wildcards.case]},
    script:
        RUN_STEP


use rule substructuring_case as substructuring_joined with:
    output:
        table="results/substructuring/joined/{method}/{case}.csv",
    log:
        "results/substructuring/logs/{method}/{case}.log",
    params:
        step=step("substructuring.scoring.score_case"),
        settings=lambda wildcards: BARS
        | {"name": wildcards.case, "case": CASES[wildcards.case]}
        | joined("substructuring", wildcards.method),


rule substructuring_summary:
    input:
        cases=with_joined("substructuring", CASES),
    output:
        table="results/substructuring/summary.csv",
    log:
        "results/substructuring/logs/summary.log",
    conda:
        ENVIRONMENT
    params:
        step=step("substructuring.scoring.summarise"),
    script:
        RUN_STEP


rule substructuring_figures:
    input:
        curves=f"results/substructuring/cases/{NOISIEST}.npz",
    output:
        **figures("substructuring", "substructuring"),
    log:
        "results/substructuring/logs/figures.log",
    conda:
        ENVIRONMENT
    params:
        step=step("substructuring.figures.draw_figures"),
        settings={"case": NOISIEST},
    script:
        RUN_STEP


rule substructuring_turns:
    output:
        table="results/substructuring/turns.csv",
    log:
        "results/substructuring/logs/turns.log",
    conda:
        ENVIRONMENT
    params:
        step=step("four_dof.claims.count_turns"),
        settings=STUDIES["four_dof"].settings | {"filters": STUDIES["four_dof"].filters},
    script:
        RUN_STEP
