def modal_sources(wildcards):
    """The filtered data that the modes may come from: all, if the verdict chooses."""
    study, modal = wildcards.study, setting(wildcards.study, "modal")
    if modal["by_verdict"]:
        return {"filtered": filtered(study), "verdict": f"results/{study}/verdict.json"}
    return {"filtered": stored(study, modal["method"])}


rule modal_analysis:
    input:
        unpack(modal_sources),
        noisy="results/{study}/noisy.npz",
        accelerometer=if_set("accelerometers", "accelerometer"),
        truth=if_set("beam", "true_modes"),
    output:
        table="results/{study}/modes.csv",
        arrays="results/{study}/modal.npz",
        shapes="results/{study}/shapes.csv",
        uff="results/{study}/modes.uff",
    wildcard_constraints:
        study=having("modal"),
    params:
        settings=lambda wildcards: setting(wildcards.study, "modal"),
    script:
        "../scripts/modal/analyse.py"


rule modal_figures:
    input:
        unpack(modal_sources),
        arrays=stored("{study}", "noisy", "modal"),
        accelerometer=if_set("accelerometers", "accelerometer"),
    output:
        figure("{study}", "stabilisation"),
        figure("{study}", "mode_shapes"),
        figure("{study}", "modes_synthesis"),
        figure("{study}", "modes_mac"),
        figure("{study}", "modes_on_structure"),
    wildcard_constraints:
        study=having("modal"),
    params:
        settings=own_settings("title"),
    script:
        "../scripts/modal/figures.py"


rule modal_repeats:
    input:
        tables=lambda wildcards: expand(
            "results/{name}/modes.csv",
            name=[wildcards.study, *setting(wildcards.study, "modal").get("repeats", [])],
        ),
    output:
        table="results/{study}/mode_repeats.csv",
    wildcard_constraints:
        study=having("modal"),
    script:
        "../scripts/modal/repeats.py"
