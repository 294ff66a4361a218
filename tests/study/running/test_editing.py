"""In a copy of the project: what an edit reruns, and what a new study takes."""

import re
import shutil

import pytest
from helpers import ROOT, snakemake

QUICK = {"studies": ["four_dof"], "four_dof": {"seeds": 2}}
REPORT = {"four_dof_report", "four_dof"}
STATEMENT = "\nEDITED = True\n"


def copy_of_project(folder):
    for name in ("src", "workflow", "config", "notebooks"):
        shutil.copytree(ROOT / name, folder / name)
    shutil.copy(ROOT / "Snakefile", folder)
    return folder


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = copy_of_project(tmp_path_factory.mktemp("copy"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(folder / "src"))
        snakemake(folder, QUICK, "four_dof", snakefile="Snakefile", forked=True)
    return folder


def rerun_after(folder, name, addition, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(folder / "src"))
    path, kept = folder / name, folder / "kept"
    shutil.copy2(path, kept)
    path.write_text(path.read_text("utf-8") + addition, "utf-8")
    plan = snakemake(folder, QUICK, "four_dof", "--dry-run", snakefile="Snakefile").stdout
    shutil.copy2(kept, path)
    return set(re.findall(r"rule (\w+):", plan))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "addition", "expected"),
    [
        (
            "workflow/scripts/four_dof/filters_compared.py",
            STATEMENT,
            {"four_dof_filters_compared", *REPORT},
        ),
        ("notebooks/four_dof.ipynb", "\n", REPORT),
        ("src/prank/core/filters.py", "# only a comment\n", set()),
        ("workflow/scripts/camera/claims.py", STATEMENT, set()),
    ],
)
def test_an_edit_reruns_only_what_it_can_change(made, monkeypatch, name, addition, expected):
    assert rerun_after(made, name, addition, monkeypatch) == expected


@pytest.mark.slow
def test_editing_the_core_reruns_the_filters(made, monkeypatch):
    rerun = rerun_after(made, "src/prank/core/filters.py", STATEMENT, monkeypatch)
    assert {"filter_dataset", "four_dof_claims", *REPORT} <= rerun


def test_a_new_study_by_the_manuals_recipe(tmp_path, monkeypatch):
    copy_of_project(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "src"))
    recipe = (ROOT / "docs/architecture.md").read_text("utf-8").partition("### A study")[2]
    parts = re.findall(r"```\w+\n# (?:At the end of )?([\w/.]+)[^\n]*\n(.*?)```", recipe, re.DOTALL)
    assert len(parts) == 4
    for name, text in parts:
        (path := tmp_path / name).parent.mkdir(exist_ok=True)
        path.touch()
        above, *rest = path.read_text("utf-8").partition('include: "workflow/rules/targets.smk"')
        path.write_text("".join([above, text, *rest]), "utf-8")
    snakemake(tmp_path, {"studies": ["tones"]}, snakefile="Snakefile")
    assert (tmp_path / "results/tones/hip.npz").exists()
    failed = snakemake(tmp_path, {"tones": {"sed": 1}}, "-n", snakefile="Snakefile", check=False)
    assert "Did you mean 'seed'" in failed.stdout
