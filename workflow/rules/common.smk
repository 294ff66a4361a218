import os
import re
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

from prank import InputError
from prank.bundle import ROOT

# This file and the scripts import their shared code from `workflow.scripts`.
sys.path.insert(0, str(ROOT))
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.getenv("PYTHONPATH")]))

# glibc would hand each large array back to the system, and fault it in again.
os.environ.setdefault("MALLOC_TOP_PAD_", str(2**28))

from prank.models import files_of_model
from workflow.scripts.common.code import LIBRARY, digest
from workflow.scripts.common.locks import clear_stale_locks
from workflow.scripts.config.files import read_yaml
from workflow.scripts.config.own import own_filters, own_scores
from workflow.scripts.config.paths import expand_files, missing_code
from workflow.scripts.config.settings import BUILT_IN, PAPER_STUDIES, load, studies
from workflow.scripts.config.sweeps import experiments, figure_names

PREFIX = workflow.modifier.path_modifier.replace_prefix("_")[:-1]  # as a module, such as "sub/"
MISSING = {}  # the paths that the files under results/missing stand for

try:
    for path in workflow.configfiles:  # of two equal keys, Snakemake has kept only the last
        read_yaml(Path(path))
    config = load(config)
    STUDIES = studies(config, PREFIX)
    EXPERIMENTS = experiments(config, STUDIES, PREFIX)
except InputError as error:
    raise WorkflowError(str(error)) from None
if workflow.is_main_process:
    clear_stale_locks()
DATASETS = [name for name in STUDIES if name not in BUILT_IN]
REPEATED = [name for name in DATASETS if "reference" in STUDIES[name].settings]
SCORED = [name for name in DATASETS if name in REPEATED or "noise" in STUDIES[name].settings]


def one_of(names):
    """A wildcard constraint. With no names it matches nothing."""
    return "|".join(map(re.escape, names)) or "(?!)"


def having(*keys):
    """A wildcard constraint for the studies with one of these settings."""
    return one_of(name for name, study in STUDIES.items() if set(keys) & set(study.settings))


def setting(study, key):
    return STUDIES[study].settings.get(key)


def settings(study, *keys):
    """Only these settings, so that changing another does not rerun the rule."""
    return {key: STUDIES[study].settings[key] for key in keys if key in STUDIES[study].settings}


def own_settings(*keys):
    """The same for the study of a job."""
    return lambda wildcards: settings(wildcards.study, *keys)


def joined(study, method):
    """The settings of a user's further method in one of our own studies, if it is one."""
    further = setting(study, "joined")
    return {"joined": {method: further[method]}} if method in further else {}


def with_joined(study, cases):
    """The table of each case, followed by those of the further methods."""
    folders = ["cases", *(f"joined/{method}" for method in setting(study, "joined"))]
    return [f"results/{study}/{folder}/{case}.csv" for case in cases for folder in folders]


def stored(study, *names):
    return [f"results/{study}/{name}.npz" for name in names]


def stages(study, *runs):
    """The rank selections of these runs, or of all."""
    return stored(f"{study}/stages", *(runs or STUDIES[study].filters))


def filtered(study):
    return stored(study, *STUDIES[study].filters)


def exported(study):
    formats = setting(study, "export") or []
    return [f"results/{study}/{run}.{end}" for run in STUDIES[study].filters for end in formats]


def if_set(key, name):
    """An input that only a study with this setting has."""
    return lambda wildcards: stored(wildcards.study, name) if setting(wildcards.study, key) else []


def user_files(names):
    """A missing file becomes a job that fails, so that it stops its own dataset only."""
    files = []
    for name in expand_files(names or []):
        if not name.startswith("results/") and not Path(PREFIX, name).exists():
            code = missing_code(name)
            MISSING[code], name = name, f"results/missing/{code}"
        files.append(name)
    return files


def files_of(key, name="file"):
    """An input with the files that a study's config names under `key`."""
    return lambda wildcards: user_files((setting(wildcards.study, key) or {}).get(name))


def data_files(wildcards):
    return user_files(setting(wildcards.study, "file"))


def reference_files(wildcards):
    source = setting(wildcards.study, "reference") or STUDIES[wildcards.study].settings
    return user_files(source.get("file"))


def figure(study, name, caption=""):
    """A figure's outputs. Its caption in workflow/report has its name, unless another is given."""
    path, labels = f"results/{study}/figures/{name}", {"result": name.replace("_", " ")}
    (text,) = ROOT.glob(f"workflow/report/*/{caption or name}.rst")
    return [report(f"{path}.png", caption=str(text), category=study, labels=labels), f"{path}.pdf"]


def notebook(name):
    """The inputs that make a built-in report, beside its results."""
    folders = (f"{name}*", "dataset", "modal", "scores")
    captions = sorted(p.as_posix() for k in folders for p in ROOT.glob(f"workflow/report/{k}/*"))
    return {"notebook": f"{ROOT.as_posix()}/notebooks/{name}.ipynb", "captions": captions}


def report_on(study):
    """The outputs of a notebook."""
    caption, labels = str(ROOT / "workflow/report/notebook.rst"), {"result": "notebook report"}
    page = report(f"results/{study}/report.html", caption=caption, category=study, labels=labels)
    return {"page": page, "notebook": f"results/{study}/report.ipynb"}


def made_by(*some_rules, study=""):
    """The outputs of these rules, for this `study` where they serve any."""
    paths = (str(path).removeprefix(PREFIX) for each in some_rules for path in each.output)
    return [path.replace("{study}", study) for path in paths]
