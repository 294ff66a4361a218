# From a recording to FRFs, for the camera study and for users' videos alike.


rule track_video:
    input:
        video=lambda wildcards: files_of(wildcards.study, "video")[0],
        frames=video_frames,
    output:
        displacements="results/{study}/displacements.npz",
        points="results/{study}/points.npz",
    log:
        "results/{study}/logs/tracking.log",
    wildcard_constraints:
        study=having("video"),
    conda:
        ENVIRONMENT
    params:
        step=step("video.tracking.track_video"),
        settings=lambda wildcards: setting(wildcards.study, "video"),
    script:
        RUN_STEP


rule import_displacements:
    input:
        files=lambda wildcards: files_of(wildcards.study, "displacements", "header"),
    output:
        displacements="results/{study}/displacements.npz",
    log:
        "results/{study}/logs/displacements.log",
    wildcard_constraints:
        study=having("displacements"),
    conda:
        ENVIRONMENT
    params:
        step=step("video.tracking.import_displacements"),
        settings=lambda wildcards: setting(wildcards.study, "displacements"),
    script:
        RUN_STEP


rule video_frfs:
    input:
        displacements="results/{study}/displacements.npz",
        force=lambda wildcards: files_of(wildcards.study, "force"),
    output:
        noisy="results/{study}/noisy.npz",
    log:
        "results/{study}/logs/frfs.log",
    wildcard_constraints:
        study=having("video", "displacements"),
    conda:
        ENVIRONMENT
    params:
        step=step("video.frfs.make_frfs"),
        settings=lambda wildcards: settings(wildcards.study, "force", "band"),
    script:
        RUN_STEP


rule accelerometer_frfs:
    input:
        noisy="results/{study}/noisy.npz",
        records=lambda wildcards: files_of(wildcards.study, "accelerometers")[0],
    output:
        accelerometer="results/{study}/accelerometer.npz",
    log:
        "results/{study}/logs/accelerometer.log",
    wildcard_constraints:
        study=having("accelerometers"),
    conda:
        ENVIRONMENT
    params:
        step=step("video.frfs.make_accelerometer_frfs"),
        settings=lambda wildcards: settings(wildcards.study, "accelerometers", "band"),
    script:
        RUN_STEP
