# The filters on random tests and on hard cases.
SYSTEMS = config["robustness"]["systems"]
SEED = settings("robustness", "seed")
RIVALS = ["hip", "adaptive", *setting("robustness", "joined")]


def of_method(wildcards):
    return SEED | {"method": wildcards.method} | joined("robustness", wildcards.method)


def of_system(wildcards):
    system = {"name": wildcards.system, "system": SYSTEMS[wildcards.system]}
    return (
        SEED
        | settings("robustness", "noises")
        | system
        | joined("robustness", wildcards.get("method"))
    )


rule robustness_population:
    output:
        table="results/robustness/population/{method}.csv",
    params:
        settings=lambda wildcards: of_method(wildcards) | settings("robustness", "draws"),
    script:
        "../../scripts/robustness/harm.py"


rule robustness_population_summary:
    input:
        methods=expand("results/robustness/population/{method}.csv", method=RIVALS),
    output:
        draws="results/robustness/population.csv",
        summary="results/robustness/population_summary.csv",
        kinds="results/robustness/population_kinds.csv",
    script:
        "../../scripts/robustness/harm_summary.py"


rule robustness_modes:
    output:
        table="results/robustness/population_modes.csv",
    params:
        settings=settings("robustness", "seed", "draws"),
    script:
        "../../scripts/robustness/found_modes.py"


rule robustness_cases:
    output:
        table="results/robustness/cases/{system}.csv",
        trust="results/robustness/trust/{system}.csv",
    wildcard_constraints:
        system=one_of(SYSTEMS),
    params:
        settings=of_system,
    script:
        "../../scripts/robustness/scoring.py"


use rule robustness_cases as robustness_joined with:
    output:
        table="results/robustness/joined/{method}/{system}.csv",


rule robustness_records:
    output:
        table="results/robustness/records.csv",
        gains="results/robustness/records_gains.csv",
    params:
        settings=SEED | config["robustness"]["records"],
    script:
        "../../scripts/robustness/shared_noise.py"


rule robustness_dense:
    output:
        table="results/robustness/dense/{method}.csv",
    params:
        settings=lambda wildcards: of_method(wildcards) | config["robustness"]["dense"],
    script:
        "../../scripts/robustness/dense.py"


rule robustness_dense_summary:
    input:
        methods=expand("results/robustness/dense/{method}.csv", method=RIVALS),
    output:
        cases="results/robustness/dense.csv",
        summary="results/robustness/dense_summary.csv",
    script:
        "../../scripts/robustness/dense_summary.py"


rule robustness_coupling:
    output:
        table="results/robustness/coupling.csv",
        curves="results/robustness/coupling.npz",
    params:
        settings=SEED,
    script:
        "../../scripts/robustness/coupling.py"


rule robustness_summary:
    input:
        cases=with_joined("robustness", SYSTEMS),
    output:
        summary="results/robustness/summary.csv",
        consistency="results/robustness/consistency.csv",
    script:
        "../../scripts/robustness/summary.py"


rule robustness_trust:
    input:
        cases=expand("results/robustness/trust/{system}.csv", system=SYSTEMS),
        records="results/robustness/records_gains.csv",
    output:
        trust="results/robustness/trust.csv",
        calibration="results/robustness/calibration.csv",
        verdicts="results/robustness/verdicts.csv",
        gains="results/robustness/gains.csv",
    script:
        "../../scripts/robustness/trust.py"


rule robustness_figures:
    input:
        population="results/robustness/population.csv",
        consistency="results/robustness/consistency.csv",
        curves="results/robustness/coupling.npz",
    output:
        figure("robustness", "population"),
        figure("robustness", "errors"),
        figure("robustness", "coupling"),
    script:
        "../../scripts/robustness/figures.py"


rule robustness_report:
    input:
        **notebook("robustness"),
        results=made_by(
            rules.robustness_population_summary,
            rules.robustness_modes,
            rules.robustness_records,
            rules.robustness_dense_summary,
            rules.robustness_coupling,
            rules.robustness_summary,
            rules.robustness_trust,
            rules.robustness_figures,
        ),
    output:
        **report_on("robustness"),
    params:
        settings={"title": "robustness", "hide_code": True},
    script:
        "../../scripts/reports/run_notebook.py"


rule robustness:
    input:
        rules.robustness_report.input.results,
        rules.robustness_report.output,
