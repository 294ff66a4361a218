def run_of(wildcards):
    return EXPERIMENTS[wildcards.experiment].runs[wildcards.code]


def experiment_figures(name):
    first, *others = figure_names(EXPERIMENTS[name].varied)
    return figure(name, first, "by_method") + [f for n in others for f in figure(name, n, "by_key")]


def experiment_results(name):
    return [f"results/{name}/scores.csv", *map(str, experiment_figures(name))]


def experiment_parameters(wildcards):
    experiment = EXPERIMENTS[wildcards.experiment]
    return {"title": experiment.title, "hide_code": not experiment.notebook}


rule experiment_run:
    input:
        unpack(lambda wildcards: run_of(wildcards).files),
    output:
        scores="results/{experiment}/runs/{code}.json",
    wildcard_constraints:
        experiment=one_of(EXPERIMENTS),
    params:
        settings=lambda wildcards: run_of(wildcards).settings,
    script:
        "../scripts/experiments/score_run.py"


rule experiment_scores:
    input:
        runs=lambda wildcards: [
            f"results/{wildcards.experiment}/runs/{code}.json"
            for code in EXPERIMENTS[wildcards.experiment].runs
        ],
    output:
        table="results/{experiment}/scores.csv",
    wildcard_constraints:
        experiment=one_of(EXPERIMENTS),
    localrule: True
    params:
        settings=lambda wildcards: {
            "cells": [run.cells for run in EXPERIMENTS[wildcards.experiment].runs.values()]
        },
    script:
        "../scripts/experiments/gather.py"


# A rule for each experiment, since its figures follow from its varied keys.
for experiment_name in EXPERIMENTS:

    rule:
        name:
            f"figures_of_{experiment_name}"
        input:
            table=f"results/{experiment_name}/scores.csv",
        output:
            experiment_figures(experiment_name),
        script:
            "../scripts/experiments/figures.py"


rule experiment_report:
    input:
        unpack(
            lambda wildcards: notebook_or_own(
                "experiment", EXPERIMENTS[wildcards.experiment].notebook
            )
        ),
        results=lambda wildcards: experiment_results(wildcards.experiment),
    output:
        **report_on("{experiment}"),
    wildcard_constraints:
        experiment=one_of(EXPERIMENTS),
    params:
        settings=experiment_parameters,
    script:
        "../scripts/reports/run_notebook.py"
