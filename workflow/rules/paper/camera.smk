# Section 5: a simulated beam on film. Its tracking and its modes are in video.smk and modal.smk.
AT_A_SENSOR = {
    "point": setting("camera", "modal").get("point", 1),
    "sensor_columns": setting("camera", "sensors")["columns"],
}
HAS_ADAPTIVE = "adaptive" in STUDIES["camera"].filters


rule camera_synthesis:
    output:
        sensors="results/camera/sensors.npz",
        reference="results/camera/reference.npz",
        modes="results/camera/true_modes.npz",
    params:
        settings=settings("camera", "beam", "lens", "sensors", "band", "seed"),
    script:
        "../../scripts/camera/synthesis.py"


rule camera_filming:
    output:
        header=temp("results/camera/simulated.cih"),
        frames=temp("results/camera/simulated.mraw"),
    params:
        settings=settings("camera", "beam", "lens", "seed"),
    script:
        "../../scripts/camera/filming.py"


rule camera_structure:
    input:
        data=stored("camera", "points"),
    output:
        figure("camera", "fig20_setup"),
        figure("camera", "fig21_edge_points"),
    params:
        settings=settings("camera", "beam", "lens", "sensors"),
    script:
        "../../scripts/camera/structure.py"


rule camera_filtered_frfs:
    input:
        data=stored("camera", "noisy", "hip", "accelerometer"),
        stages=stages("camera", "hip"),
    output:
        figure("camera", "fig22_e15_prf"),
        figure("camera", "fig23_e15_hankel"),
        figure("camera", "fig24_all_frfs"),
        figure("camera", "fig25_against_accelerometer"),
    params:
        settings=AT_A_SENSOR,
    script:
        "../../scripts/camera/filtered_frfs.py"


rule camera_modes:
    input:
        data=stored("camera", "noisy", "hip", "accelerometer", "modal", "true_modes"),
    output:
        figure("camera", "fig26_mode_shapes"),
        figure("camera", "fig27_synthesis"),
    params:
        settings=AT_A_SENSOR,
    script:
        "../../scripts/camera/modes.py"


rule camera_claims:
    input:
        data=stored(
            "camera", "noisy", "reference", "displacements", "accelerometer", "modal", "true_modes"
        ),
        filtered=filtered("camera") + stages("camera"),
        modes="results/camera/modes.csv",
    output:
        claims="results/camera/claims.csv",
        setup="results/camera/setup.csv",
        table="results/camera/accuracy.csv",
    params:
        settings=AT_A_SENSOR | settings("camera", "video", "methods"),
    script:
        "../../scripts/camera/claims.py"


# Beyond the paper: the same routes after our own filter.
rule camera_adaptive_modes:
    input:
        noisy="results/camera/noisy.npz",
        filtered=stored("camera", "adaptive"),
        accelerometer=stored("camera", "accelerometer"),
        truth=stored("camera", "true_modes"),
        earlier="results/camera/modal.npz",
    output:
        table="results/camera/modes_adaptive.csv",
        arrays="results/camera/modal_adaptive.npz",
    params:
        settings=setting("camera", "modal"),
    script:
        "../../scripts/modal/analyse.py"


rule camera_adaptive_figure:
    input:
        data=stored("camera", "modal_adaptive", "true_modes"),
    output:
        figure("camera", "fig26_shapes_after_adaptive"),
    script:
        "../../scripts/camera/shapes_after_adaptive.py"


rule camera_report:
    input:
        **notebook("camera"),
        results=made_by(
            rules.camera_synthesis,
            rules.camera_structure,
            rules.camera_filtered_frfs,
            rules.camera_modes,
            rules.camera_claims,
            rules.modal_analysis,
            rules.modal_figures,
            rules.dataset_verdict,
            rules.viewer,
            study="camera",
        )
        + (
            made_by(rules.camera_adaptive_modes, rules.camera_adaptive_figure)
            if HAS_ADAPTIVE
            else []
        ),
        data=stored("camera", "noisy", "accelerometer") + filtered("camera") + stages("camera"),
    output:
        **report_on("camera"),
    params:
        settings={"title": "camera", "tolerance": (setting("camera", "prf") or {}).get("e15", 0.1)}
        | {"beyond": HAS_ADAPTIVE}
        | AT_A_SENSOR,
    script:
        "../../scripts/reports/run_notebook.py"


rule camera:
    input:
        rules.camera_report.input.results,
        rules.camera_report.output,
        filtered("camera"),
        exported("camera"),
        "results/claims.csv",
