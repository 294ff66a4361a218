rule notebook_report:
    input:
        notebook=lambda wildcards: f"{ROOT.as_posix()}/notebooks/{kind_of(wildcards.study)}.ipynb",
        results=lambda wildcards: results_of(wildcards.study),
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
        step=step("reporting.run_notebook", "report"),
        settings=notebook_parameters,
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
