def model_files(system):
    """In the order of their keys."""
    return [user_files(name)[0] for name in files_of_model(system).values()]


def source_files(wildcards):
    system = setting(wildcards.study, "system")
    return model_files(system) if system else data_files(wildcards)


def model_as_reference(wildcards):
    return [] if setting(wildcards.study, "reference") else if_set("system", "source")(wildcards)


def dataset_results(study):
    """All that is made of a dataset, but for its report and its exports."""
    makers = [rules.dataset_figures, rules.dataset_verdict, rules.viewer]
    if study in SCORED:
        makers += [rules.dataset_scores, rules.dataset_scores_figure]
    if modal := setting(study, "modal"):
        makers += [rules.modal_analysis, rules.modal_figures]
        makers += [rules.modal_repeats] if "repeats" in modal else []
    data = ["noisy", "reference"] if setting(study, "has_reference") else ["noisy"]
    return [*stored(study, *data), *filtered(study), *stages(study), *made_by(*makers, study=study)]


def report_inputs(wildcards):
    """Our notebook draws the first figures itself, so it need not wait for their files."""
    study = wildcards.study
    drawn = [] if setting(study, "notebook") else made_by(rules.dataset_figures, study=study)
    return [each for each in dataset_results(study) if each not in drawn]


def notebook_or_own(name, own):
    return {"notebook": user_files(own)[0]} if own else notebook(name)


def dataset_parameters(wildcards):
    study, modal = wildcards.study, setting(wildcards.study, "modal") or {}
    parts = {"modal": bool(modal), "repeated": "repeats" in modal, "scored": study in SCORED}
    return settings(study, "title") | {"runs": " ".join(STUDIES[study].filters), **parts}


rule download:
    output:
        file="results/downloads/{name}",
    wildcard_constraints:
        name=one_of(config["downloads"]),
    localrule: True
    params:
        settings=lambda wildcards: {"name": wildcards.name, **config["downloads"][wildcards.name]},
    script:
        "../scripts/datasets/download.py"


rule missing_file:
    output:
        file="results/missing/{code}",
    localrule: True
    params:
        settings=lambda wildcards: {"name": MISSING.get(wildcards.code, "An input")},
    script:
        "../scripts/datasets/missing.py"


rule import_files:
    input:
        files=data_files,
        geometry=files_of("read", "geometry"),
    output:
        noisy="results/{study}/noisy.npz",
    wildcard_constraints:
        study=having("file"),
    params:
        settings=own_settings("read", "band", "noise", "seed", "has_modes"),
    script:
        "../scripts/datasets/noisy.py"


rule source_without_noise:
    input:
        files=source_files,
    output:
        source="results/{study}/source.npz",
    wildcard_constraints:
        study=having("system", "file"),
    params:
        settings=own_settings("system", "read", "band"),
    script:
        "../scripts/datasets/source.py"


rule own_system:
    input:
        source="results/{study}/source.npz",
    output:
        noisy="results/{study}/noisy.npz",
    wildcard_constraints:
        study=having("system"),
    params:
        settings=own_settings("noise", "seed"),
    script:
        "../scripts/datasets/noisy.py"


rule dataset_reference:
    input:
        noisy="results/{study}/noisy.npz",
        files=reference_files,
        source=model_as_reference,
    output:
        reference="results/{study}/reference.npz",
    wildcard_constraints:
        study=one_of(DATASETS),
    params:
        settings=own_settings("reference", "read", "band"),
    script:
        "../scripts/datasets/reference.py"


rule dataset_figures:
    input:
        noisy="results/{study}/noisy.npz",
        reference=if_set("has_reference", "reference"),
        filtered=lambda wildcards: filtered(wildcards.study),
        stages=lambda wildcards: stages(wildcards.study),
    output:
        figure("{study}", "as_read"),
        figure("{study}", "rank_selection"),
        figure("{study}", "before_after"),
        figure("{study}", "removed"),
    wildcard_constraints:
        study=one_of(DATASETS),
    params:
        settings=own_settings("title"),
    script:
        "../scripts/datasets/figures.py"


rule dataset_report:
    input:
        unpack(lambda wildcards: notebook_or_own("dataset", setting(wildcards.study, "notebook"))),
        results=report_inputs,
    output:
        **report_on("{study}"),
    wildcard_constraints:
        study=one_of(DATASETS),
    params:
        settings=dataset_parameters,
    script:
        "../scripts/reports/run_notebook.py"


rule adaptive_steps_figure:
    input:
        noisy="results/{study}/noisy.npz",
    output:
        multiext("results/{study}/figures/adaptive_steps", ".png", ".pdf"),
    wildcard_constraints:
        study=one_of(DATASETS),
    params:
        settings=own_settings("title"),
    script:
        "../scripts/datasets/adaptive_steps.py"


rule example_file:
    output:
        file="results/examples/plate.uff",
    script:
        "../scripts/datasets/example.py"


rule example_film:
    output:
        video="results/examples/frame.tif",
        force="results/examples/frame_force.csv",
    script:
        "../scripts/datasets/example_film.py"


rule mirror_frfs:
    input:
        u=expand("results/downloads/mirror/u_300mV_{part}.npy", part=["train", "test"]),
        y=expand("results/downloads/mirror/y_300mV_{part}.npy", part=["train", "test"]),
    output:
        first="results/examples/mirror{window}_first.npz",
        others="results/examples/mirror{window}_others.npz",
    wildcard_constraints:
        window="|_hann",
    params:
        settings=lambda wildcards: {"hann": bool(wildcards.window)},
    script:
        "../scripts/datasets/mirror.py"
