"""The examples in the manual run, and its links lead somewhere."""

import contextlib
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from helpers import ROOT

import prank
from prank.cli.scaffold import lay_out
from prank_study import config
from prank_study.datasets.example import plate

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]


def examples(language, pages=PAGES):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    return [code for page in pages for code in pattern.findall(page.read_text("utf-8"))]


@pytest.mark.parametrize("code", examples("python"), ids=lambda code: str(len(code)))
def test_python_examples(tmp_path, code):
    prank.write(tmp_path / "results/examples/plate.uff", plate())
    names = {}
    with contextlib.chdir(tmp_path):
        exec(code, names)
    truth, raw = names.get("exact", plate(noise=0).data), names.get("Y", plate().data)
    assert prank.consistency(truth, names["result"].data) > prank.consistency(truth, raw)


@pytest.mark.parametrize("text", examples("yaml"), ids=lambda text: str(len(text)))
def test_config_examples(text):
    entries = yaml.safe_load(text)
    assert set(entries["datasets"]) <= set(config.studies(config.load(entries, ROOT)))


@pytest.mark.slow
def test_the_tutorial(tmp_path):
    lay_out(tmp_path)
    page = [ROOT / "docs/your-data.md"]
    (tmp_path / "config/mine.yaml").write_text(examples("yaml", page)[0])
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    script = "".join(examples("sh", page))
    subprocess.run(
        ["bash", "-ec", script], cwd=tmp_path, env=os.environ | {"PATH": path}, check=True
    )
    report = (tmp_path / "results/plate/report.html").read_text("utf-8")
    assert report.count("<figure>") == len(list(tmp_path.glob("results/plate/figures/*.png"))) > 5
    assert report.index("Use the result of") < report.index("Warnings") < report.index("<iframe")
    assert prank.read(tmp_path / "results/plate/adaptive.npz").uncertainty.all()
    assert prank.read(tmp_path / "results/clean.uff").labels == plate().labels
    assert not (tmp_path / "results/four_dof").exists()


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
