rule notebook_report:
    input:
        notebook=lambda wildcards: f"{ROOT.as_posix()}/notebooks/{kind_of(wildcards.study)}.ipynb",
        results=lambda wildcards: results_of(wildcards.study),
        captions=lambda wildcards: captions(kind_of(wildcards.study), "modal", "scores"),
    output:
        notebook="results/{study}/report.ipynb",
        page=report(
            "results/{study}/report.html",
            caption="../report/notebook.rst",
            category="{study}",
            labels={"result": "notebook report"},
        ),
    log:
        "results/{study}/logs/report.log",
    wildcard_constraints:
        study=one_of(STUDIES),
    conda:
        ENVIRONMENT
    params:
        step=step("reporting.run_notebook"),
        settings=notebook_parameters,
    script:
        RUN_STEP


rule dataset_verdict:
    input:
        noisy="results/{study}/noisy.npz",
        filtered=lambda wildcards: filtered(wildcards.study),
        stages=lambda wildcards: stages(wildcards.study),
        repeat=own_repeat,
        files=lambda wildcards: user_files(setting(wildcards.study, "file") or []),
        repeat_files=lambda wildcards: reference_files(wildcards) if own_repeat(wildcards) else [],
    output:
        verdict="results/{study}/verdict.json",
    log:
        "results/{study}/logs/verdict.log",
    wildcard_constraints:
        study=one_of(VIEWED),
    conda:
        ENVIRONMENT
    params:
        step=step("viewing.write_verdict"),
        settings=lambda wildcards: settings(wildcards.study, "reference", "read", "band")
        | {"methods": viewed_methods(wildcards.study), "filters": STUDIES[wildcards.study].filters},
    script:
        RUN_STEP


rule viewer:
    input:
        verdict="results/{study}/verdict.json",
        noisy="results/{study}/noisy.npz",
        filtered=lambda wildcards: filtered(wildcards.study),
        modes=lambda wildcards: if_set(wildcards.study, "modal", "modal.npz"),
    output:
        page="results/{study}/view.html",
    log:
        "results/{study}/logs/viewer.log",
    wildcard_constraints:
        study=one_of(VIEWED),
    conda:
        ENVIRONMENT
    params:
        step=step("viewing.write_viewer"),
        settings=lambda wildcards: settings(wildcards.study, "title")
        | {"methods": viewed_methods(wildcards.study)},
    script:
        RUN_STEP


rule example_file:
    output:
        file="results/examples/plate.uff",
    log:
        "results/logs/example.log",
    conda:
        ENVIRONMENT
    params:
        step=step("example.write_example"),
    script:
        RUN_STEP
