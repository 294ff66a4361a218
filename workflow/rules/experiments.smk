rule experiment_run:
    input:
        source=lambda wildcards: run_of(wildcards).files["source"],
        reference=lambda wildcards: run_of(wildcards).files["reference"],
    output:
        scores="results/{experiment}/runs/{code}.json",
    log:
        "results/{experiment}/logs/{code}.log",
    wildcard_constraints:
        experiment=one_of(EXPERIMENTS),
    conda:
        ENVIRONMENT
    params:
        step=step("experiments.scoring.score_run"),
        settings=lambda wildcards: run_of(wildcards).settings,
    script:
        RUN_STEP


rule experiment_scores:
    input:
        runs=lambda wildcards: [
            f"results/{wildcards.experiment}/runs/{code}.json"
            for code in EXPERIMENTS[wildcards.experiment].runs
        ],
    output:
        table="results/{experiment}/scores.csv",
    log:
        "results/{experiment}/logs/scores.log",
    wildcard_constraints:
        experiment=one_of(EXPERIMENTS),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        step=step("experiments.scoring.gather"),
        settings=lambda wildcards: {
            "cells": [run.cells for run in EXPERIMENTS[wildcards.experiment].runs.values()]
        },
    script:
        RUN_STEP


# A rule for each experiment, since its figures follow from its varied keys.
for experiment_name in EXPERIMENTS:

    rule:
        name:
            f"figures_of_{experiment_name}"
        input:
            table=f"results/{experiment_name}/scores.csv",
        output:
            **experiment_figures(experiment_name),
        log:
            f"results/{experiment_name}/logs/figures.log",
        conda:
            ENVIRONMENT
        params:
            step=step("experiments.figures.draw_figures"),
        script:
            RUN_STEP


rule experiment_report:
    input:
        notebook=f"{ROOT.as_posix()}/notebooks/experiment.ipynb",
        table="results/{experiment}/scores.csv",
        figures=lambda wildcards: list(map(str, experiment_figures(wildcards.experiment).values())),
        captions=captions("experiment"),
    output:
        notebook="results/{experiment}/report.ipynb",
        page=report(
            "results/{experiment}/report.html",
            caption="../report/notebook.rst",
            category="{experiment}",
            labels={"result": "notebook report"},
        ),
    log:
        "results/{experiment}/logs/report.log",
    wildcard_constraints:
        experiment=one_of(EXPERIMENTS),
    conda:
        ENVIRONMENT
    params:
        step=step("reporting.run_notebook"),
        settings=lambda wildcards: {"title": EXPERIMENTS[wildcards.experiment].title},
    script:
        RUN_STEP
