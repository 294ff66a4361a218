rule modal_analysis:
    input:
        noisy="results/{study}/noisy.npz",
        filtered=lambda wildcards: f"results/{wildcards.study}/{setting(wildcards.study, 'modal')['method']}.npz",
        verdict=lambda wildcards: by_verdict(wildcards, [f"results/{wildcards.study}/verdict.json"]),
        others=lambda wildcards: by_verdict(wildcards, filtered(wildcards.study)),
        accelerometer=lambda wildcards: if_set(
            wildcards.study, "accelerometers", "accelerometer.npz"
        ),
        truth=lambda wildcards: if_set(wildcards.study, "beam", "true_modes.npz"),
    output:
        table="results/{study}/modes.csv",
        arrays="results/{study}/modal.npz",
        shapes="results/{study}/shapes.csv",
        uff="results/{study}/modes.uff",
    log:
        "results/{study}/logs/modal.log",
    wildcard_constraints:
        study=having("modal"),
    conda:
        ENVIRONMENT
    params:
        step=step("modal.routes.analyse"),
        settings=lambda wildcards: setting(wildcards.study, "modal"),
    script:
        RUN_STEP


rule modal_figures:
    input:
        noisy="results/{study}/noisy.npz",
        arrays="results/{study}/modal.npz",
    output:
        **figures("modal", "{study}"),
    log:
        "results/{study}/logs/modal_figures.log",
    wildcard_constraints:
        study=having("modal"),
    conda:
        ENVIRONMENT
    params:
        step=step("modal.figures.draw_figures"),
        settings=lambda wildcards: settings(wildcards.study, "modal", "title"),
    script:
        RUN_STEP


rule modal_repeats:
    input:
        tables=lambda wildcards: expand(
            "results/{name}/modes.csv",
            name=[wildcards.study, *setting(wildcards.study, "modal").get("repeats", [])],
        ),
    output:
        table="results/{study}/mode_repeats.csv",
    log:
        "results/{study}/logs/mode_repeats.log",
    wildcard_constraints:
        study=having("modal"),
    conda:
        ENVIRONMENT
    params:
        step=step("modal.repeats.compare"),
    script:
        RUN_STEP
