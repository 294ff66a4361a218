CHAIN = ("mass", "damping", "stiffness", "max_rad_s", "lines", "noise", "offset", "seed")


rule four_dof_synthesis:
    output:
        reference="results/four_dof/reference.npz",
        noisy="results/four_dof/noisy.npz",
        table="results/four_dof/table1.csv",
    log:
        "results/four_dof/logs/synthesis.log",
    conda:
        ENVIRONMENT
    params:
        step=step("four_dof.system.synthesise"),
        settings=settings("four_dof", *CHAIN),
    script:
        RUN_STEP


rule four_dof_figures:
    input:
        reference="results/four_dof/reference.npz",
        noisy="results/four_dof/noisy.npz",
        filtered=filtered("four_dof"),
        stages=stages("four_dof"),
    output:
        **figures("four_dof", "four_dof"),
    log:
        "results/four_dof/logs/figures.log",
    conda:
        ENVIRONMENT
    params:
        step=step("four_dof.figures.draw_figures"),
        settings=settings("four_dof", *CHAIN, "seeds") | {"filters": STUDIES["four_dof"].filters},
    script:
        RUN_STEP


rule four_dof_claims:
    output:
        claims="results/four_dof/claims.csv",
        table="results/four_dof/accuracy.csv",
    log:
        "results/four_dof/logs/claims.log",
    conda:
        ENVIRONMENT
    params:
        step=step("four_dof.claims.check"),
        settings=settings("four_dof", *CHAIN, "seeds") | {"filters": STUDIES["four_dof"].filters},
    script:
        RUN_STEP
