"""The manual's recipes for a new filter and a new rank rule, followed in a copy of the source."""

import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from helpers import ROOT, error, modal_frfs, snakemake, with_noise

import prank
from prank.cli.options import SelectorText
from prank.denoising import selector_of

FRFS = with_noise(modal_frfs(6, 5), 0.1)
SMOOTH = np.apply_along_axis(np.convolve, 2, FRFS, [1 / 4, 1 / 2, 1 / 4], "same")
PROGRAM = """
import prank
from prank.cli import main
from prank.denoising.rules import AboveMedian
dataset = prank.read("in.npz")
results = prank.denoise(dataset, "smooth"), prank.denoise(dataset, "prf", prf=AboveMedian(3))
prank.view(dataset, *results).save("view.html")
print(results[1].prf.rank)
for flags in ("-o smooth.npz -m smooth --plot a.png", "-o prf.npz -m prf --prf median:3"):
    main(["filter", "in.npz", *flags.split()], standalone_mode=False)
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for name in ("src", "config", "workflow", "notebooks"):  # as in a clone
        shutil.copytree(ROOT / name, tmp_path / name)
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    recipes = re.findall(r"```py\n# At the end of (\S+)\n(.*?)```", page, re.DOTALL)
    assert len(recipes) == 2
    for name, code in recipes:
        with (tmp_path / name).open("a", encoding="utf-8") as file:
            file.write(code)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "src"))
    prank.write(tmp_path / "in.npz", prank.Dataset(FRFS, np.arange(301.0)))
    return tmp_path


def assert_both_ran(folder):
    smooth, cut = (prank.read(folder / f"{name}.npz").data for name in ("smooth", "prf"))
    assert error(smooth[..., 1:-1], SMOOTH[..., 1:-1]) < 1e-12
    assert error(cut, prank.denoise(FRFS, "prf", prf=prank.Rank(3)).data) < 1e-9


def test_both_work_in_python_and_on_the_command_line(folder):
    printed = subprocess.check_output([sys.executable, "-c", PROGRAM], cwd=folder, text=True)
    assert printed.startswith("3\n")  # the number of modes
    assert "Moving mean" in (folder / "view.html").read_text("utf-8")
    assert_both_ran(folder)


@pytest.mark.slow
def test_both_work_in_a_study(folder):
    entry = {"file": "in.npz", "methods": ["smooth", "prf"], "prf": {"median": 3}}
    entry["variants"] = {"smooth_low": {"band": [0, 100]}}
    snakemake(folder, {"studies": [], "datasets": {"mine": entry}})
    assert_both_ran(folder / "results/mine")
    assert "smooth" in (folder / "results/mine/report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "setting", "expected"),
    [
        ("4", {"rank": 4.0}, prank.Rank(4)),
        ("e15", {"e15": 0.1}, prank.E15()),
        ("Threshold=2:cumulative", {"threshold": 2, "cumulative": True}, prank.Threshold(2, True)),
        ("relative:0.5", {"cumulative": False, "relative": 0.5}, prank.Relative(0.5)),
    ],
)
def test_the_flag_and_the_config_spell_the_same_rules(text, setting, expected):
    assert SelectorText().convert(text, None, None) == selector_of(setting) == expected


@pytest.mark.parametrize("setting", [{}, {"rank": 2, "e15": 0.1}, {"e15": 0.1, "cumulative": True}])
def test_a_setting_must_spell_one_rule(setting):
    with pytest.raises(prank.InputError, match="give one of"):
        selector_of(setting)


@pytest.mark.parametrize(
    ("settings", "method"),
    [
        ({}, "adaptive"),
        ({"threads": 1}, "adaptive"),
        ({"prf": prank.Rank(3)}, "hip"),
        ({"hankel": prank.E15(0.05)}, "hip"),
        ({"domain": "time"}, "hip"),
        ({"window": 100}, "hip"),
    ],
)
def test_the_default_is_adaptive_unless_a_setting_is_the_papers(settings, method, tmp_path):
    np.save(tmp_path / "in.npy", noisy := with_noise(modal_frfs()))
    assert prank.denoise(noisy, **settings).method == method
    assert (
        prank.denoise_file(tmp_path / "in.npy", tmp_path / "out.npy", **settings).method == method
    )
