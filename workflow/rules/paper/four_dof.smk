# Section 3: a chain of four masses.
CHAIN = ("mass", "damping", "stiffness", "max_rad_s", "lines", "noise", "offset", "seed")
TRIALS = settings("four_dof", *CHAIN, "seeds") | {"filters": STUDIES["four_dof"].filters}


rule four_dof_synthesis:
    output:
        noisy="results/four_dof/noisy.npz",
        reference="results/four_dof/reference.npz",
        table="results/four_dof/table1.csv",
    params:
        settings=settings("four_dof", *CHAIN),
    script:
        "../../scripts/four_dof/synthesis.py"


rule four_dof_structure:
    input:
        data=stored("four_dof", "reference", "noisy"),
    output:
        figure("four_dof", "fig03_hankel_snapshots"),
        figure("four_dof", "fig04_system"),
        figure("four_dof", "fig05_noise"),
    script:
        "../../scripts/four_dof/structure.py"


rule four_dof_rank_selection:
    input:
        data=stored("four_dof", "reference", "noisy", "classic", "classic_rank2", "classic_rank1"),
        stages=stages("four_dof"),
    output:
        figure("four_dof", "fig06_classic_tsvd"),
        figure("four_dof", "fig07_thresholds"),
        figure("four_dof", "fig08_prf_selection"),
        figure("four_dof", "fig09_hankel_selection"),
    script:
        "../../scripts/four_dof/rank_selection.py"


rule four_dof_filters_compared:
    input:
        data=stored("four_dof", "reference", "noisy", "prf", "hankel", "hp", "ph", "hip"),
    output:
        figure("four_dof", "fig10_prf_and_hankel"),
        figure("four_dof", "fig11_prank"),
    script:
        "../../scripts/four_dof/filters_compared.py"


rule four_dof_phase:
    input:
        data=stored("four_dof", "reference", "noisy", "hp", "ph", "hip"),
    output:
        figure("four_dof", "fig12_phase"),
        figure("four_dof", "fig13_imaginary_part"),
    params:
        settings=TRIALS,
    script:
        "../../scripts/four_dof/phase.py"


rule four_dof_claims:
    output:
        claims="results/four_dof/claims.csv",
        table="results/four_dof/accuracy.csv",
    params:
        settings=TRIALS,
    script:
        "../../scripts/four_dof/claims.py"


rule four_dof_report:
    input:
        **notebook("four_dof"),
        results=made_by(
            rules.four_dof_synthesis,
            rules.four_dof_structure,
            rules.four_dof_rank_selection,
            rules.four_dof_filters_compared,
            rules.four_dof_phase,
            rules.four_dof_claims,
        ),
        filtered=filtered("four_dof") + stages("four_dof"),
    output:
        **report_on("four_dof"),
    params:
        settings={"title": "four_dof", "seed": TRIALS["seed"]}
        | {f"{stage}_rank": setting("four_dof", stage).get("rank") for stage in ("prf", "hankel")},
    script:
        "../../scripts/reports/run_notebook.py"


rule four_dof:
    input:
        rules.four_dof_report.input.results,
        rules.four_dof_report.output,
        filtered("four_dof"),
        exported("four_dof"),
        "results/claims.csv",
