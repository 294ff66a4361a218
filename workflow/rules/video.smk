# From a recording to FRFs, for the camera study and for users' videos alike.


def video_frames(wildcards):
    """The files behind a Photron header or in a folder of images."""
    video = Path(setting(wildcards.study, "video")["file"])
    if video.suffix.lower() in (".cih", ".cihx"):
        capitals = video.with_suffix(".MRAW")
        return user_files(str(capitals if capitals.exists() else video.with_suffix(".mraw")))
    return sorted(map(Path.as_posix, video.iterdir())) if video.is_dir() else []


def table_of_points(wildcards):
    points = setting(wildcards.study, "video").get("points")
    return user_files(points) if isinstance(points, str) and points not in ("grid", "edges") else []


rule track_video:
    input:
        video=files_of("video"),
        frames=video_frames,
        table=table_of_points,
    output:
        displacements="results/{study}/displacements.npz",
        points="results/{study}/points.npz",
    wildcard_constraints:
        study=having("video"),
    params:
        settings=lambda wildcards: setting(wildcards.study, "video"),
    script:
        "../scripts/video/track.py"


rule import_displacements:
    input:
        file=files_of("displacements"),
        header=files_of("displacements", "header"),
        points=files_of("displacements", "points"),
        geometry=files_of("read", "geometry"),
    output:
        displacements="results/{study}/displacements.npz",
    wildcard_constraints:
        study=having("displacements"),
    params:
        settings=lambda wildcards: setting(wildcards.study, "displacements"),
    script:
        "../scripts/video/import_displacements.py"


rule video_frfs:
    input:
        displacements="results/{study}/displacements.npz",
        force=files_of("force"),
    output:
        noisy="results/{study}/noisy.npz",
    wildcard_constraints:
        study=having("video", "displacements"),
    params:
        settings=own_settings("force", "band", "has_modes"),
    script:
        "../scripts/video/frfs.py"


rule accelerometer_frfs:
    input:
        noisy="results/{study}/noisy.npz",
        records=files_of("accelerometers"),
    output:
        accelerometer="results/{study}/accelerometer.npz",
    wildcard_constraints:
        study=having("accelerometers"),
    params:
        settings=own_settings("accelerometers", "band"),
    script:
        "../scripts/video/accelerometers.py"
