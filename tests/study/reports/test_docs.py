"""The examples in the manual run, and its links lead somewhere."""

import contextlib
import os
import re
import subprocess
import sys
from pathlib import Path

import papermill
import pytest
import yaml
from helpers import ROOT, snakemake

import prank
from prank.cli.scaffold import lay_out
from workflow.scripts.common.tables import read_table
from workflow.scripts.config import settings as config
from workflow.scripts.config.sweeps import experiments
from workflow.scripts.datasets.example import plate

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]
EXPERIMENTS = ROOT / "docs/experiments.md"


def examples(language, pages=PAGES):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    return [code for page in pages for code in pattern.findall(page.read_text("utf-8"))]


def run_in_bash(lines, folder):
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(["bash", "-ec", "".join(lines)], cwd=folder, env=os.environ | path, check=True)


@pytest.mark.parametrize("code", examples("python"), ids=lambda code: str(len(code)))
def test_python_examples(tmp_path, code):
    prank.write(tmp_path / "results/examples/plate.uff", plate())
    names = {}
    with contextlib.chdir(tmp_path):
        exec(code, names)
    truth, raw = names.get("exact", plate(noise=0).data), names.get("Y", plate().data)
    assert prank.consistency(truth, names["result"].data) > prank.consistency(truth, raw)


@pytest.mark.parametrize("text", examples("yaml"), ids=lambda text: str(len(text)))
def test_config_examples(text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(examples("py", [EXPERIMENTS])[0])
    entries = yaml.safe_load(text)
    loaded = config.load(entries)
    made = (studies := config.studies(loaded)) | experiments(loaded, studies)
    assert set() < {*entries.get("datasets", ()), *entries.get("experiments", ())} <= set(made)


@pytest.mark.slow
def test_the_tutorial(tmp_path):
    lay_out(tmp_path)
    page = [ROOT / "docs/your-data.md"]
    (tmp_path / "config/mine.yaml").write_text(examples("yaml", page)[0])
    run_in_bash(examples("sh", page), tmp_path)
    report = (tmp_path / "results/plate/report.html").read_text("utf-8")
    assert report.count("<figure>") == len(list(tmp_path.glob("results/plate/figures/*.png"))) > 5
    assert report.index("Use the result of") < report.index("Warnings") < report.index("<iframe")
    assert prank.read(tmp_path / "results/plate/adaptive.npz").uncertainty.all()
    assert prank.read(tmp_path / "results/clean.uff").labels == plate().labels
    assert not (tmp_path / "results/four_dof").exists()


@pytest.mark.slow
def test_the_page_on_films(tmp_path):
    lay_out(tmp_path)
    run_in_bash(examples("sh", [ROOT / "docs/video.md"]), tmp_path)
    film = {"file": "results/examples/frame.tif", "fps": 2000}
    entry = {"video": film, "methods": ["adaptive"], "modal": {}}
    snakemake(tmp_path, {"datasets": {"film": entry}}, "film", snakefile="Snakefile", forked=True)
    assert len({row["mode"] for row in read_table(tmp_path / "results/film/shapes.csv")}) == 4
    report = (tmp_path / "results/film/report.html").read_text("utf-8")
    assert report.index("the points that were tracked") < report.index('class="verdict"')


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w-]", "", each.lower().replace(" ", "-")) for each in titles
            ]


@pytest.mark.slow
def test_the_page_on_experiments(tmp_path):
    lay_out(tmp_path)
    smoother, model = examples("py", [EXPERIMENTS])
    (tmp_path / "mine.py").write_text(smoother)
    subprocess.run([sys.executable, "-c", model], cwd=tmp_path, check=True)
    settings = yaml.safe_load(examples("yaml", [EXPERIMENTS])[0])
    snakemake(tmp_path, settings, "noise_sweep", snakefile="Snakefile", forked=True)
    rows = read_table(tmp_path / "results/noise_sweep/scores.csv")
    assert len(rows) == 45
    report = (tmp_path / "results/noise_sweep/report.html").read_text("utf-8")
    assert "On rod (simulated), by inverse adaptive wins" in report
    assert (tmp_path / "results/noise_sweep/figures/peak_error_by_noise_level.pdf").exists()


@pytest.mark.parametrize("has_file", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_the_tutorial_notebook(tmp_path, has_file):
    prank.write(tmp_path / "plate.uff", plate())
    parameters = {"file": str(tmp_path / "plate.uff"), "rank": 20} if has_file else {}
    source = ROOT / "notebooks/tutorial.ipynb"
    ran = papermill.execute_notebook(source, None, parameters, progress_bar=False)
    outputs = [each for cell in ran.cells for each in cell.get("outputs", [])]
    assert sum("image/png" in each.get("data", {}) for each in outputs) >= 3
    printed = "".join(each.get("text", "") for each in outputs)
    found = re.findall(r"^ +\d+ +([\d.]+) ±", printed, re.MULTILINE)
    expected = prank.modes(plate()).frequency[:3] if has_file else [40, 160, 360]
    assert list(map(float, found[:3])) == pytest.approx(expected, rel=0.005)
    names = set(re.findall(r"\bprank[._](\w+)", source.read_text("utf-8")))
    assert names <= set(prank.__all__)
