rule camera_synthesis:
    output:
        sensors="results/camera/sensors.npz",
        reference="results/camera/reference.npz",
        modes="results/camera/true_modes.npz",
    log:
        "results/camera/logs/synthesis.log",
    conda:
        ENVIRONMENT
    params:
        step=step("camera.filming.synthesise"),
        settings=settings("camera", "beam", "lens", "sensors", "band", "seed"),
    script:
        RUN_STEP


rule camera_filming:
    output:
        header=temp("results/camera/simulated.cih"),
        frames=temp("results/camera/simulated.mraw"),
    log:
        "results/camera/logs/filming.log",
    conda:
        ENVIRONMENT
    params:
        step=step("camera.filming.film"),
        settings=settings("camera", "beam", "lens", "seed"),
    script:
        RUN_STEP


rule camera_figures:
    input:
        noisy="results/camera/noisy.npz",
        filtered=filtered("camera"),
        stages=stages("camera"),
        others=expand(
            "results/camera/{name}.npz", name=["points", "accelerometer", "modal", "true_modes"]
        ),
    output:
        **figures("camera", "camera"),
    log:
        "results/camera/logs/figures.log",
    conda:
        ENVIRONMENT
    params:
        step=step("camera.figures.draw_figures"),
        settings=settings("camera", "beam", "lens", "sensors", "modal"),
    script:
        RUN_STEP


rule camera_claims:
    input:
        noisy="results/camera/noisy.npz",
        filtered=filtered("camera"),
        stages=stages("camera"),
        others=expand(
            "results/camera/{name}.npz",
            name=["reference", "displacements", "accelerometer", "modal", "true_modes"],
        ),
        modes="results/camera/modes.csv",
    output:
        claims="results/camera/claims.csv",
        setup="results/camera/setup.csv",
        table="results/camera/accuracy.csv",
    log:
        "results/camera/logs/claims.log",
    conda:
        ENVIRONMENT
    params:
        step=step("camera.claims.check"),
        settings=settings("camera", "lens", "sensors", "video", "modal", "methods"),
    script:
        RUN_STEP


# Beyond the paper: the same routes after our own filter.
rule camera_adaptive_modes:
    input:
        noisy="results/camera/noisy.npz",
        filtered="results/camera/adaptive.npz",
        accelerometer=["results/camera/accelerometer.npz"],
        truth=["results/camera/true_modes.npz"],
    output:
        table="results/camera/modes_adaptive.csv",
        arrays="results/camera/modal_adaptive.npz",
    log:
        "results/camera/logs/modal_adaptive.log",
    conda:
        ENVIRONMENT
    params:
        step=step("modal.routes.analyse"),
        settings=setting("camera", "modal"),
    script:
        RUN_STEP


rule camera_adaptive_figure:
    input:
        arrays=expand("results/camera/{name}.npz", name=["modal_adaptive", "true_modes"]),
    output:
        **figures("camera_adaptive", "camera"),
    log:
        "results/camera/logs/adaptive_figure.log",
    conda:
        ENVIRONMENT
    params:
        step=step("camera.figures.draw_figures"),
    script:
        RUN_STEP
