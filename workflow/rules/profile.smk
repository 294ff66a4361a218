BAR = (
    "size",
    "material",
    "elements",
    "modes",
    "damping",
    "max_hz",
    "step_hz",
    "sensors",
    "impacts",
)


rule profile_synthesis:
    output:
        reference="results/profile/reference.npz",
        noisy="results/profile/noisy.npz",
    log:
        "results/profile/logs/synthesis.log",
    conda:
        ENVIRONMENT
    params:
        step=step("profile.system.synthesise"),
        settings=settings("profile", *BAR, "noise", "seed"),
    script:
        RUN_STEP


rule profile_figures:
    input:
        reference="results/profile/reference.npz",
        noisy="results/profile/noisy.npz",
        filtered=filtered("profile"),
        stages=stages("profile"),
    output:
        **figures("profile", "profile"),
    log:
        "results/profile/logs/figures.log",
    conda:
        ENVIRONMENT
    params:
        step=step("profile.figures.draw_figures"),
        settings=settings("profile", "size", "sensors", "impacts"),
    script:
        RUN_STEP


rule profile_claims:
    input:
        reference="results/profile/reference.npz",
    output:
        claims="results/profile/claims.csv",
        setup="results/profile/setup.csv",
        table="results/profile/table2.csv",
    log:
        "results/profile/logs/claims.log",
    conda:
        ENVIRONMENT
    params:
        step=step("profile.claims.check"),
        settings=settings("profile", "noise", "seed", "seeds")
        | {"filters": STUDIES["profile"].filters},
    script:
        RUN_STEP
