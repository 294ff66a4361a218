def with_earlier(names, known):
    """Add those `known` that are targets of this run, or have a report from an earlier one."""
    targets = workflow.dag_settings.targets
    is_made = {name: Path(PREFIX, "results", name, "report.html").exists() for name in known}
    return [name for name in known if name in names or name in targets or is_made[name]]


def wanted_claims(wildcards):
    """Those of the studies named as targets, so that one study does not wait for the others."""
    targets = workflow.dag_settings.targets
    names = config["studies"] if "all" in targets or not {*targets} & {*PAPER_STUDIES} else []
    return expand(
        "results/{study}/claims.csv", study=with_earlier(names, PAPER_STUDIES) or PAPER_STUDIES
    )


def results_of(names):
    paths = (path for name in names for path in getattr(rules, name).input)
    gathered = made_by(rules.gather_scores, rules.all_scores_figure) if REPEATED else []
    return [*(str(path).removeprefix(PREFIX) for path in paths), *gathered]


def own_code():
    """The files of the user's functions and notebooks."""
    runs = [*own_filters(config, PREFIX).values(), *own_scores(config, PREFIX).values()]
    runs += [setting(name, "noise") or {} for name in DATASETS]
    files = [run["function"].rpartition(":")[0] for run in runs if "function" in run]
    notebooks = [setting(name, "notebook") for name in DATASETS]
    notebooks += [each.notebook for each in EXPERIMENTS.values()]
    own = [path.removeprefix(PREFIX) for path in files]
    return own + user_files([*filter(None, notebooks)])


def archived(wildcards):
    return results_of([*with_earlier(config["studies"], BUILT_IN), *DATASETS, *EXPERIMENTS])


rule gather_claims:
    input:
        claims=wanted_claims,
    output:
        claims=report(
            "results/claims.csv",
            caption="../report/claims.rst",
            category="claims",
            labels={"result": "all claims"},
        ),
    localrule: True
    script:
        "../scripts/common/join_tables.py"


# Only on request, after `make`, the benchmarks and the measured config.
rule docs:
    input:
        steps=[f"results/{n}/figures/adaptive_steps.png" for n in DATASETS if n == "repeated-hits"],
    output:
        done=temp("results/logs/docs.done"),
    localrule: True
    script:
        "../scripts/reports/manual.py"


for study_name in [*DATASETS, *EXPERIMENTS]:
    if study_name in ["all", "archive", *(each.name for each in workflow.rules)]:
        raise WorkflowError(f"The name {study_name!r} belongs to a rule. Choose another.")

    rule:
        name:
            study_name
        input:
            f"results/{study_name}/report.html",
            (
                dataset_results(study_name) + exported(study_name)
                if study_name in DATASETS
                else experiment_results(study_name)
            ),


rule archive:
    input:
        results=archived,
        code=own_code(),
    output:
        archive="results/archive.zip",
    params:
        settings=config,
    script:
        "../scripts/reports/archive.py"


# The longest chain starts first, so that no core waits for it at the end.
for each in workflow.rules:
    if re.search(
        "camera|video|modal_analysis|filter_dataset|verdict|profile_(synthesis|claims)", each.name
    ):
        each.priority = 1

# Snakemake reruns a job when its script is edited. This adds all that the script imports.
for each in workflow.rules:
    source = Path(str(each.basedir), each.script or "").resolve()
    if each.script and source.is_relative_to(ROOT.resolve()):
        more = [LIBRARY] if source.stem == "run_notebook" else []  # a cell may call any of it
        each.set_params(code=digest(source, *more))
