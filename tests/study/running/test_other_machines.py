"""The rules of Windows and of conda, as far as they can be checked without either."""

import ast
import re
import sys
from pathlib import PureWindowsPath

import pytest
import yaml
from helpers import ROOT, snakemake

from prank import InputError
from workflow.scripts.config import paths
from workflow.scripts.config import settings as config


class OnWindows(PureWindowsPath):
    def expanduser(self):
        return self

    def exists(self):
        return False


def test_files_come_with_forward_slashes(monkeypatch):
    monkeypatch.setattr(paths, "Path", OnWindows)
    names = ["results/examples/a.uff", r".\results\examples\a.uff", r"C:\data\a.uff"]
    assert paths.expand_files(names) == [names[0], names[0], "C:/data/a.uff"]


def test_every_result_has_a_name_that_windows_takes(tmp_path):
    lost = "/".join(["a long folder: ü?"] * 12)
    plan = snakemake(tmp_path, {"datasets": {'a<b>:"c|d?*.': lost}}, "--dry-run").stdout
    results = set(re.findall(r"\bresults/[^\s,;]+", plan))
    assert len(results) > 150
    assert any(name.startswith("results/missing/") for name in results)
    for name in results:
        assert len(name) < 80  # Snakemake's own record of it is a third longer
        assert not re.search(r'[<>:"|?*\\]|\.(/|$)', name)
    assert len({PureWindowsPath(name) for name in results}) == len(results)


@pytest.mark.parametrize(
    "entry",
    [{"aux": "a"}, {"COM1.b": "a"}, {"a": {"file": "a", "variants": {"hip_a": {}, "hip_A": {}}}}],
)
def test_names_that_windows_forbids_are_refused_there_only(monkeypatch, entry):
    loaded = config.load({"datasets": entry})
    assert set(entry) < set(config.studies(loaded))
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(InputError, match="Windows"):
        config.studies(loaded)


def test_no_text_file_is_left_to_the_systems_code_page():
    calls = [
        node
        for path in [*ROOT.glob("src/**/*.py"), *ROOT.glob("workflow/**/*.py")]
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call)
        and re.search(
            r"(^|(?<!av)(?<!os)(?<!Image)(?<!archive)(?<!Cine)(?<!TdmsFile)\.)(open|read_text|write_text)$",
            ast.unparse(node.func),
        )
    ]
    assert len(calls) > 15
    texts = map(ast.unparse, calls)
    assert not [
        each for each in texts if not re.search(r"'utf-8|'[rwa]b\+?'|encoding=|^distribution", each)
    ]


def test_pip_never_resolves_beyond_the_lock():
    """That would bring the desktop OpenCV."""
    conda = yaml.safe_load((ROOT / "environment.yml").read_bytes())
    assert conda["dependencies"] == ["python=3.11", "pip"]
    for name in ("environment.yml", "Makefile", "README.md"):
        installs = re.findall(
            r"pip install.*(?:\.lock|--editable)", (ROOT / name).read_text("utf-8")
        )
        assert len(installs) >= 2
        assert all("--no-deps" in each for each in installs)
