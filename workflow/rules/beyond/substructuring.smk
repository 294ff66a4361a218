# What filtering does for the coupling of two bars.
BARS = {k: v for k, v in config["substructuring"].items() if k not in ("cases", "methods")}
CASES = config["substructuring"]["cases"]
NOISIEST = max(CASES, key=lambda name: CASES[name]["noise"])


def of_case(wildcards):
    case = {"name": wildcards.case, "case": CASES[wildcards.case]}
    return BARS | case | joined("substructuring", wildcards.get("method"))


rule substructuring_synthesis:
    output:
        first="results/substructuring/first.npz",
        second="results/substructuring/second.npz",
        reference="results/substructuring/reference.npz",
    params:
        settings=BARS | {"noise": CASES[NOISIEST]["noise"]},
    script:
        "../../scripts/substructuring/synthesis.py"


rule substructuring_case:
    output:
        table="results/substructuring/cases/{case}.csv",
        curves="results/substructuring/cases/{case}.npz",
    wildcard_constraints:
        case=one_of(CASES),
    params:
        settings=of_case,
    script:
        "../../scripts/substructuring/scoring.py"


use rule substructuring_case as substructuring_joined with:
    output:
        table="results/substructuring/joined/{method}/{case}.csv",


rule substructuring_summary:
    input:
        table=with_joined("substructuring", CASES),
    output:
        table="results/substructuring/summary.csv",
    script:
        "../../scripts/common/join_tables.py"


rule substructuring_figures:
    input:
        curves=f"results/substructuring/cases/{NOISIEST}.npz",
    output:
        figure("substructuring", "coupled_frf"),
    script:
        "../../scripts/substructuring/figures.py"


rule substructuring_turns:
    output:
        table="results/substructuring/turns.csv",
    params:
        settings=TRIALS,
    script:
        "../../scripts/substructuring/turns.py"


rule substructuring_report:
    input:
        **notebook("substructuring"),
        results=made_by(
            rules.substructuring_synthesis,
            rules.substructuring_summary,
            rules.substructuring_figures,
            rules.substructuring_turns,
        ),
    output:
        **report_on("substructuring"),
    params:
        settings={"title": "substructuring"},
    script:
        "../../scripts/reports/run_notebook.py"


rule substructuring:
    input:
        rules.substructuring_report.input.results,
        rules.substructuring_report.output,
