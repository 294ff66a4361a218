def runs_of(wildcards):
    experiment = EXPERIMENTS[wildcards.experiment]
    return {code: experiment.runs[code] for code in experiment.jobs[wildcards.code]}


def model_of(wildcards):
    return EXPERIMENTS[wildcards.experiment].models[wildcards.code]


def experiment_figures(name):
    names = figure_names(EXPERIMENTS[name].varied, EXPERIMENTS[name].scores).items()
    return [f for n, (_, key) in names for f in figure(name, n, "by_key" if key else "by_method")]


def experiment_results(name):
    tables = (path.replace("{experiment}", name) for path in made_by(rules.experiment_scores))
    return [*tables, *map(str, experiment_figures(name))]


def experiment_parameters(wildcards):
    experiment = EXPERIMENTS[wildcards.experiment]
    return {"title": experiment.title, "hide_code": not experiment.notebook}


rule experiment_model:
    input:
        files=lambda wildcards: model_files(model_of(wildcards)["system"]),
    output:
        source="results/{experiment}/models/{code}.npz",
    wildcard_constraints:
        experiment=one_of(EXPERIMENTS),
    params:
        settings=model_of,
    script:
        "../scripts/datasets/source.py"


rule experiment_run:
    input:
        unpack(lambda wildcards: next(iter(runs_of(wildcards).values())).files),
    output:
        rows="results/{experiment}/jobs/{code}.json",
    wildcard_constraints:
        experiment=one_of(EXPERIMENTS),
    params:
        settings=lambda wildcards: {"runs": {k: v.settings for k, v in runs_of(wildcards).items()}},
    script:
        "../scripts/experiments/score_run.py"


rule experiment_scores:
    input:
        jobs=lambda wildcards: [
            f"results/{wildcards.experiment}/jobs/{code}.json"
            for code in EXPERIMENTS[wildcards.experiment].jobs
        ],
    output:
        table="results/{experiment}/scores.csv",
        summary="results/{experiment}/summary.csv",
        latex="results/{experiment}/summary.tex",
        provenance="results/{experiment}/provenance.json",
    wildcard_constraints:
        experiment=one_of(EXPERIMENTS),
    localrule: True
    params:
        settings=lambda wildcards: {
            "cells": {k: run.cells for k, run in EXPERIMENTS[wildcards.experiment].runs.items()}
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
