import re
from pathlib import Path

from snakemake.exceptions import WorkflowError

from prank import InputError
from prank_study import config as configuration
from prank_study.config import PAPER_STUDIES
from prank_study.steps import step

ROOT = Path(workflow.snakefile).parents[2]
RUN_STEP = "../scripts/run_step.py"
ENVIRONMENT = "../../environment.yml"

try:
    config = configuration.load(config, ROOT)
    STUDIES = configuration.studies(config)
except InputError as error:
    raise WorkflowError(str(error)) from None
DATASETS = [name for name in STUDIES if name not in PAPER_STUDIES]


def one_of(names):
    """A wildcard constraint. With no names it matches nothing."""
    return "|".join(map(re.escape, names)) or "(?!)"


def settings(study, *keys):
    """Only these settings, so that changing another does not re-run the rule."""
    return {key: STUDIES[study].settings[key] for key in keys if key in STUDIES[study].settings}


def filtered(study):
    return expand("results/{study}/{run}.npz", study=study, run=STUDIES[study].filters)


def stages(study):
    return expand("results/{study}/stages/{run}.npz", study=study, run=STUDIES[study].filters)


def figure_names(kind):
    """A figure exists by its caption in workflow/report."""
    return sorted(path.stem for path in (ROOT / "workflow/report" / kind).glob("*.rst"))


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
        named = sorted({*named, *config["studies"]}) or PAPER_STUDIES
    return expand("results/{study}/claims.csv", study=named)


def targets(study):
    kind = study if study in PAPER_STUDIES else "dataset"
    files = [
        f"results/{study}/figures/{name}.{end}"
        for name in figure_names(kind)
        for end in ("png", "pdf")
    ]
    if study in PAPER_STUDIES:
        files += [f"results/{study}/claims.csv", "results/claims.csv"]
    return [*filtered(study), *files]
