import numpy as np
from click.testing import CliRunner
from helpers import modal_frfs, with_noise

import prank
from prank.cli import main

DATASET = prank.Dataset(with_noise(modal_frfs(30, 3)), np.arange(301))


def run(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


def test_stored_results_are_shown_and_others_refused(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    prank.write("in.npz", DATASET)
    run("filter in.npz -o clean.npz -m adaptive")
    assert run("view in.npz --result clean.npz -o a.html").exit_code == 0
    assert "Use the result of adaptive" in (tmp_path / "a.html").read_text("utf-8")
    assert (
        "clean.npz: The grids differ"
        in run("view in.npz --band 0 99 --result clean.npz -o b.html").output
    )
    assert "in .html" in run("view in.npz -o b.png").output
    assert not list(tmp_path.glob("b.*"))


def test_each_object_prints_as_a_few_lines():
    result = prank.denoise(DATASET, "adaptive")
    expected = {
        "90 FRFs": DATASET,
        "Result of adaptive": result,
        "Use the result of adaptive": prank.judge(DATASET, result),
        "Frequency [Hz]": prank.modes(DATASET, result),
    }
    for words, each in expected.items():
        assert words in repr(each)
        assert len(repr(each)) < 600
