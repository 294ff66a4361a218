import re
from pathlib import Path

from snakemake.exceptions import WorkflowError

from prank import InputError
from prank_study import config as configuration
from prank_study.config import PAPER_STUDIES
from prank_study.locks import clear_stale_locks
from prank_study.steps import step

ROOT = Path(workflow.snakefile).parents[2]
PREFIX = workflow.modifier.path_modifier.prefix or ""  # when imported as a module
RUN_STEP = "../scripts/run_step.py"
ENVIRONMENT = "../../environment.yml"
MISSING = {}  # the paths that the files under results/missing stand for
TABLES = {
    "four_dof": ["claims", "table1", "accuracy"],
    "profile": ["claims", "setup", "table2"],
    "camera": ["claims", "setup", "accuracy"],
    "robustness": [
        "population_summary",
        "population_kinds",
        "summary",
        "consistency",
        "records",
        "dense_summary",
        "dense",
        "coupling",
        "calibration",
        "verdicts",
        "gains",
    ],
    "substructuring": ["summary", "turns"],
}

try:
    config = configuration.load(config, ROOT)
    STUDIES = configuration.studies(config, PREFIX)
    EXPERIMENTS = configuration.experiments(config, STUDIES, PREFIX)
except InputError as error:
    raise WorkflowError(str(error)) from None
if workflow.is_main_process:
    clear_stale_locks()
DATASETS = [name for name, study in STUDIES.items() if name not in PAPER_STUDIES and study.filters]
REPEATED = [name for name in DATASETS if "reference" in STUDIES[name].settings]
SCORED = [name for name in DATASETS if name in REPEATED or "noise" in STUDIES[name].settings]
VIEWED = [*DATASETS, "profile", "camera"]


def one_of(names):
    """A wildcard constraint. With no names it matches nothing."""
    return "|".join(map(re.escape, names)) or "(?!)"


def having(*keys):
    """A wildcard constraint for the studies with one of these settings."""
    return one_of(name for name, study in STUDIES.items() if set(keys) & set(study.settings))


def setting(study, key):
    return STUDIES[study].settings.get(key)


def if_set(study, key, file):
    return [f"results/{study}/{file}"] if setting(study, key) else []


def user_files(names):
    """A missing file becomes a job that fails, so that it stops its own dataset only."""
    files = []
    for name in configuration.expand_files(names):
        if not name.startswith("results/") and not Path(PREFIX, name).exists():
            code = configuration.missing_code(name)
            MISSING[code], name = name, f"results/missing/{code}"
        files.append(name)
    return files


def files_of(study, key, *more):
    entry = setting(study, key) or {}
    return user_files([entry[name] for name in ("file", *more) if name in entry])


def video_frames(wildcards):
    """The files behind a Photron header or in a folder of images."""
    video = Path(setting(wildcards.study, "video")["file"])
    if video.suffix.lower() in (".cih", ".cihx"):
        capitals = video.with_suffix(".MRAW")
        return user_files(str(capitals if capitals.exists() else video.with_suffix(".mraw")))
    return sorted(map(Path.as_posix, video.iterdir())) if video.is_dir() else []


def reference_files(wildcards):
    source = setting(wildcards.study, "reference") or STUDIES[wildcards.study].settings
    return user_files(source.get("file", []))


def source_files(wildcards):
    """The files of a dataset, or those of its model in the order of their keys."""
    if system := setting(wildcards.study, "system"):
        return [user_files(name)[0] for name in configuration.files_of_model(system).values()]
    return user_files(setting(wildcards.study, "file"))


def model_as_reference(wildcards):
    study = wildcards.study
    return [] if setting(study, "reference") else if_set(study, "system", "source.npz")


def settings(study, *keys):
    """Only these settings, so that changing another does not re-run the rule."""
    return {key: STUDIES[study].settings[key] for key in keys if key in STUDIES[study].settings}


def joined(study, method):
    """The settings of a further method in one of the benchmark studies."""
    return {"joined": {method: setting(study, "joined")[method]}}


def with_joined(study, cases):
    """The table of each case, followed by those of the further methods."""
    folders = ["cases", *(f"joined/{method}" for method in setting(study, "joined") or ())]
    return [f"results/{study}/{folder}/{case}.csv" for case in cases for folder in folders]


def filtered(study):
    return expand("results/{study}/{run}.npz", study=study, run=STUDIES[study].filters)


def stages(study):
    return expand("results/{study}/stages/{run}.npz", study=study, run=STUDIES[study].filters)


def figure_names(kind):
    """A figure exists by its caption in workflow/report."""
    return sorted(path.stem for path in (ROOT / "workflow/report" / kind).glob("*.rst"))


def captions(*kinds):
    """These are inputs of a report, so that an edit shows."""
    folders = (ROOT / "workflow/report" / kind for kind in kinds)
    return sorted(path.as_posix() for folder in folders for path in folder.glob("*.rst"))


def figures(kind, study):
    """The outputs of a rule that draws figures."""
    outputs = {}
    for name in figure_names(kind):
        outputs[f"{name}_pdf"] = f"results/{study}/figures/{name}.pdf"
        outputs[f"{name}_png"] = report(
            f"results/{study}/figures/{name}.png",
            caption=f"../report/{kind}/{name}.rst",
            category=study,
            labels={"result": name.replace("_", " ")},
        )
    return outputs


def requested_claims(wildcards):
    """Those of the studies named as targets, so that one study does not wait for the others."""
    requested = workflow.dag_settings.targets
    named = [name for name in PAPER_STUDIES if name in requested]
    if not named or "all" in requested:
        named = sorted({*named, *config["studies"]} & {*PAPER_STUDIES}) or PAPER_STUDIES
    return expand("results/{study}/claims.csv", study=named)


def kind_of(study):
    return "dataset" if study in DATASETS else study


def results_of(study):
    """All that a study's report shows."""
    modal, scores = bool(setting(study, "modal")), study in SCORED
    kinds = [kind_of(study), *["modal"] * modal, *["scores"] * scores]
    beyond = study == "camera" and "adaptive" in STUDIES[study].filters
    kinds += ["camera_adaptive"] * beyond
    names = [name for kind in kinds for name in figure_names(kind)]
    files = expand(
        "results/{study}/figures/{name}.{end}", study=study, name=names, end=["png", "pdf"]
    )
    tables = [
        *TABLES.get(kind_of(study), []),
        *["modes", "shapes"] * modal,
        *["scores", "trust"] * scores,
    ]
    tables += ["mode_repeats"] * (modal and "repeats" in setting(study, "modal"))
    tables += ["modes_adaptive"] * beyond
    files += expand("results/{study}/{table}.csv", study=study, table=tables)
    files += [f"results/{study}/{name}" for name in ("verdict.json", "view.html")] * (
        study in VIEWED
    )
    return [*filtered(study), *stages(study), *files]


def viewed_methods(study):
    """Of a paper's study, its main filter and ours."""
    runs = setting(study, "methods") if study in DATASETS else ["hip", "adaptive"]
    return [run for run in runs if run in STUDIES[study].filters]


def own_repeat(wildcards):
    """The reference of a dataset. A paper study is judged without its truth, as a user's would be."""
    study = wildcards.study
    return if_set(study, "has_reference", "reference.npz") if study in DATASETS else []


def by_verdict(wildcards, files):
    """These files, if the verdict chooses the data that the modes come from."""
    return files if setting(wildcards.study, "modal")["by_verdict"] else []


def notebook_parameters(wildcards):
    study = STUDIES[wildcards.study].settings
    if wildcards.study not in DATASETS:
        return {"title": study["title"]}
    return {
        "title": study["title"],
        "methods": " ".join(STUDIES[wildcards.study].filters),
        "modal": "modal" in study,
        "scored": wildcards.study in SCORED,
    }


def run_of(wildcards):
    return EXPERIMENTS[wildcards.experiment].runs[wildcards.code]


def experiment_figures(name):
    """The outputs of the rule that draws an experiment's figures."""
    outputs = {}
    for k, figure in enumerate(configuration.figure_names(EXPERIMENTS[name].varied)):
        outputs[f"{figure}_pdf"] = f"results/{name}/figures/{figure}.pdf"
        outputs[f"{figure}_png"] = report(
            f"results/{name}/figures/{figure}.png",
            caption=f"../report/experiment/{'by_key' if k else 'by_method'}.rst",
            category=name,
            labels={"result": figure.replace("_", " ")},
        )
    return outputs


def targets(study):
    if study in EXPERIMENTS:
        return [f"results/{study}/scores.csv", f"results/{study}/report.html"]
    claims = ["results/claims.csv"] if study in PAPER_STUDIES else []
    formats = setting(study, "export") or []
    exports = [f"results/{study}/{run}.{end}" for run in STUDIES[study].filters for end in formats]
    return [*results_of(study), f"results/{study}/report.html", *exports, *claims]
