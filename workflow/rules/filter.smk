# A paper study and a user's dataset pass through the same filters, verdict and viewer.
VIEWED = [*DATASETS, "profile", "camera"]


def viewed_methods(study):
    """Of a paper's study, its main filter and ours."""
    runs = setting(study, "methods") if study in DATASETS else ["hip", "adaptive"]
    return {"methods": [run for run in runs if run in STUDIES[study].filters]}


def own_repeat(wildcards):
    """A dataset's reference. A paper study is judged without its truth, as a user's would be."""
    return if_set("has_reference", "reference")(wildcards) if wildcards.study in DATASETS else []


rule filter_dataset:
    input:
        noisy="results/{study}/noisy.npz",
    output:
        data="results/{study}/{run}.npz",
        stages="results/{study}/stages/{run}.npz",
    wildcard_constraints:
        study=one_of(STUDIES),
        run=one_of({run for study in STUDIES.values() for run in study.filters}),
    threads: lambda wildcards: 2 if wildcards.study in DATASETS else 1  # a study has jobs enough
    params:
        settings=lambda wildcards: STUDIES[wildcards.study].filters[wildcards.run],
    script:
        "../scripts/datasets/filter.py"


rule export_result:
    input:
        data="results/{study}/{run}.npz",
    output:
        file="results/{study}/{run}.{format}",
    wildcard_constraints:
        study=one_of(STUDIES),
        run=one_of({run for study in STUDIES.values() for run in study.filters}),
        format="uff|mat|csv",
    script:
        "../scripts/datasets/export.py"


rule dataset_verdict:
    input:
        noisy="results/{study}/noisy.npz",
        filtered=lambda wildcards: filtered(wildcards.study) + stages(wildcards.study),
        repeat=own_repeat,
        files=data_files,
        geometry=files_of("read", "geometry"),
        repeat_files=lambda wildcards: reference_files(wildcards) if own_repeat(wildcards) else [],
    output:
        verdict="results/{study}/verdict.json",
    wildcard_constraints:
        study=one_of(VIEWED),
    params:
        settings=lambda wildcards: settings(wildcards.study, "reference", "read", "band")
        | viewed_methods(wildcards.study)
        | {"filters": STUDIES[wildcards.study].filters},
    script:
        "../scripts/datasets/verdict.py"


rule viewer:
    input:
        verdict="results/{study}/verdict.json",
        noisy="results/{study}/noisy.npz",
        filtered=lambda wildcards: filtered(wildcards.study),
        modes=if_set("modal", "modal"),
    output:
        page="results/{study}/view.html",
    wildcard_constraints:
        study=one_of(VIEWED),
    params:
        settings=lambda wildcards: settings(wildcards.study, "title")
        | viewed_methods(wildcards.study),
    script:
        "../scripts/datasets/viewer.py"
