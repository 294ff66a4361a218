"""The reports compute what they show, a user's own can replace them, and the archive has all."""

import json
import zipfile

import nbformat
import papermill
import pytest
from helpers import ROOT, snakemake

import prank
from workflow.scripts.datasets.example import plate

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("client_name")
    prank.write(folder / "plate.uff", plate())
    cells = [nbformat.v4.new_code_cell(text) for text in ("", "print('own', folder, runs)")]
    cells[0].metadata.tags = ["parameters"]
    own = nbformat.v4.new_notebook(cells=cells)
    own.metadata = nbformat.read(ROOT / "notebooks/dataset.ipynb", 4).metadata
    nbformat.write(own, folder / "own.ipynb")
    entry = {"file": str(folder / "plate.uff"), "band": [20, 400]}
    datasets = {"plate": entry, "own": entry | {"methods": ["prf"], "notebook": "own.ipynb"}}
    settings = {"studies": ["four_dof"], "four_dof": {"seeds": 2}, "datasets": datasets}
    snakemake(folder, settings, "archive", forked=True)
    return folder


def test_a_notebook_of_ones_own_is_the_report(study):
    assert "own results/own prf" in (study / "results/own/report.html").read_text("utf-8")


def test_the_archive_has_what_a_journal_asks_for_and_no_folders_name(study):
    with zipfile.ZipFile(study / "results/archive.zip") as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    assert {
        "results/claims.csv",
        "results/four_dof/figures/fig11_prank.pdf",
        "results/plate/report.html",
        "code/own.ipynb",
    } <= set(files)
    assert json.loads(files["config.json"])["datasets"]["plate"]["band"] == [20, 400]
    assert b"\nnumpy==" in files["versions.txt"]
    assert not [name for name, content in files.items() if b"client_name" in content]


def shown(study, notebook, name, **parameters):
    parameters["folder"] = str(study / "results" / name)
    source = ROOT / f"notebooks/{notebook}.ipynb"
    ran = papermill.execute_notebook(source, None, parameters, progress_bar=False, cwd=study)
    return json.dumps([each.get("data") for cell in ran.cells for each in cell.get("outputs", [])])


@pytest.mark.parametrize(
    ("notebook", "name", "changes"),
    [
        ("four_dof", "four_dof", [{"seed": 1}, {"prf_rank": 3}, {"hankel_rank": 8}]),
        ("dataset", "plate", [{"band": "50 300"}, {"methods": "adaptive"}]),
    ],
)
def test_each_parameter_changes_what_is_shown(study, notebook, name, changes):
    as_made = shown(study, notebook, name)
    assert shown(study, notebook, name) == as_made
    for change in changes:
        assert shown(study, notebook, name, **change) != as_made
