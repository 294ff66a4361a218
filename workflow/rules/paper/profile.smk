# Section 4: a stand-in for the aluminium profile.
BAR = ("size", "material", "elements", "modes", "damping", "max_hz", "step_hz")


rule profile_synthesis:
    output:
        noisy="results/profile/noisy.npz",
        reference="results/profile/reference.npz",
    params:
        settings=settings("profile", *BAR, "sensors", "impacts", "noise", "seed"),
    script:
        "../../scripts/profile/synthesis.py"


rule profile_structure:
    output:
        figure("profile", "fig14_structure"),
    params:
        settings=settings("profile", "size", "sensors", "impacts"),
    script:
        "../../scripts/profile/structure.py"


rule profile_rank_selection:
    input:
        noisy="results/profile/noisy.npz",
        stages=stages("profile", "ph", "hip"),
    output:
        figure("profile", "fig15_e15_prf"),
        figure("profile", "fig16_e15_hankel_ph"),
        figure("profile", "fig17_e15_hankel_hip"),
    script:
        "../../scripts/profile/rank_selection.py"


rule profile_filters_compared:
    input:
        data=stored("profile", "reference", "noisy", "prf", "hankel", "ph", "hip", "hip_band"),
    output:
        figure("profile", "fig18_filters"),
        figure("profile", "fig19_band"),
    script:
        "../../scripts/profile/filters_compared.py"


rule profile_claims:
    input:
        reference="results/profile/reference.npz",
    output:
        claims="results/profile/claims.csv",
        setup="results/profile/setup.csv",
        table="results/profile/table2.csv",
    params:
        settings=settings("profile", "noise", "seed", "seeds")
        | {"filters": STUDIES["profile"].filters},
    script:
        "../../scripts/profile/claims.py"


rule profile_report:
    input:
        **notebook("profile"),
        results=made_by(
            rules.profile_synthesis,
            rules.profile_structure,
            rules.profile_rank_selection,
            rules.profile_filters_compared,
            rules.profile_claims,
            rules.dataset_verdict,
            rules.viewer,
            study="profile",
        ),
        filtered=filtered("profile") + stages("profile"),
    output:
        **report_on("profile"),
    params:
        settings={
            "title": "profile",
            "tolerance": (setting("profile", "prf") or {}).get("e15", 0.1),
        },
    script:
        "../../scripts/reports/run_notebook.py"


rule profile:
    input:
        rules.profile_report.input.results,
        rules.profile_report.output,
        filtered("profile"),
        exported("profile"),
        "results/claims.csv",
