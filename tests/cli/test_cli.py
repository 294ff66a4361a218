from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner
from helpers import decaying, hammer_hits, modal_frfs, with_noise

import prank
from prank.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = tuple(f"$\\x{k}^ \x1b[2J" for k in range(6))
    prank.write("in.npz", prank.Dataset(with_noise(modal_frfs(6, 2)), np.arange(301), names))
    return lambda line: CliRunner().invoke(main, line, catch_exceptions=False)


def test_filter_does_what_the_library_does(run, tmp_path):
    done = run(
        "filter in.npz -o out.uff -m ph --prf 3 --hankel e15:0.05 --band 20 280 --plot p.png"
    )
    expected = prank.denoise(
        prank.read("in.npz").data[..., 20:281], "ph", prf=prank.Rank(3), hankel=prank.E15(0.05)
    )
    assert "kept rank 3 of 12" in done.output
    np.testing.assert_allclose(prank.read("out.uff").data, expected.data, rtol=1e-9)
    assert (tmp_path / "p.png").stat().st_size > 50_000


def test_filter_writes_the_uncertainty_and_the_viewer_and_ends_with_a_verdict(run, tmp_path):
    done = run("filter in.npz -o out.mat -m adaptive --uncertainty errors.csv --plot view.html")
    expected = prank.denoise(prank.read("in.npz"), "adaptive").uncertainty
    np.testing.assert_allclose(prank.read("out.mat").uncertainty, expected)
    np.testing.assert_allclose(prank.read("errors.csv").data, expected, rtol=1e-6)
    assert "Use the result of adaptive" in done.output.splitlines()[-1]
    assert "Use the result of adaptive" in (tmp_path / "view.html").read_text("utf-8")
    run("filter out.mat -o again.npz -m hip")
    assert prank.read("again.npz").uncertainty is None


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-m hip --uncertainty u.npz", "Add -m adaptive"),
        ("-m adaptive --uncertainty out.npz", "is the output too"),
        ("-m adaptive --uncertainty in.npz", "is an input"),
        ("-m adaptive --uncertainty u.npz --band 0 9", "too few lines"),
    ],
)
def test_an_uncertainty_that_cannot_be_written_stops_all_output(run, tmp_path, options, cause):
    assert cause in run(f"filter in.npz -o out.npz {options}").output
    assert [path.name for path in tmp_path.iterdir()] == ["in.npz"]


def test_with_no_method_it_writes_what_the_verdict_advises(run):
    run("filter in.npz -o out.npz")
    assert prank.read("out.npz").filtered_by == "adaptive"
    slow = prank.Dataset(with_noise(decaying(6, 2, 800), 0.01)[:, None], np.arange(800))
    prank.write("slow.npz", slow)
    for options in ("", "--prf 1"):
        assert "holds the raw data" in run(f"filter slow.npz -o out.npz {options}").output
        written = prank.read("out.npz")
        assert np.array_equal(written.data, slow.data)
        assert (written.filtered_by, written.uncertainty) == (None, None)
    assert "holds the raw data" not in run("filter slow.npz -o out.npz -m hip").output
    assert prank.read("out.npz").filtered_by == "hip"
    assert not np.allclose(prank.read("out.npz").data, slow.data)

    np.save("slow.npy", slow.data)
    assert "holds the raw data" in run("filter slow.npy -o out.npy --memory 1 --prf 1").output
    assert np.array_equal(np.load("out.npy"), slow.data)


def test_the_raw_data_still_gets_the_laws_that_were_asked_for(run):
    slow = with_noise(decaying(6, 4, 800), 0.01).reshape(2, 2, 800)
    prank.write("slow.npz", prank.Dataset(slow, np.arange(800)))
    assert "holds the raw data" in run("filter slow.npz -o out.npz --reciprocal").output
    np.testing.assert_allclose(prank.read("out.npz").data, (slow + slow.swapaxes(0, 1)) / 2)


def test_filter_in_blocks(run):
    np.save("in.npy", prank.read("in.npz").data)
    output = run("filter in.npy -o out.npy --memory 1 --prf 3").output
    assert "kept rank 3" in output
    assert "Use the result of hip" in output
    np.testing.assert_allclose(
        np.load("out.npy"), prank.denoise(np.load("in.npy"), prf=prank.Rank(3)).data, rtol=1e-6
    )
    assert "no band" in run("filter in.npy -o out.npy --memory 1 --band 1 9").output


def test_info_shows_the_size_and_no_escape_codes(run):
    output = run("info in.npz").output
    assert "6 × 2 × 301" in output
    assert "\x1b" not in output


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("filter in.npz -o ./in.npz", "is an input"),
        ("filter in.npz -o link.npz", "is an input"),
        ("filter in.npz -o out.xyz", "End the name in"),
        ("filter in.npz -o out.npz --plot p.doc", "End the plot's name"),
        ("filter in.npz -o out.npz --prf many", "is none of"),
        ("filter in.npz -o out.npz --prf e15:10", "10 % is 0.1"),
        ("filter in.npz -o out.npz --prf 99", "at most 12"),
        ("filter in.npz -o out.npz --band 900 950", "within 0 to 300"),
        ("filter gone.uff -o out.npz", "gone.uff: No such file"),
        ("info .", "not a file"),
    ],
)
def test_mistakes_get_a_message_and_change_nothing(run, tmp_path, line, cause):
    (tmp_path / "link.npz").symlink_to("in.npz")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = run(line)
    assert done.exit_code != 0
    assert cause in done.output
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_init_overwrites_nothing(run, tmp_path):
    assert run("init study").exit_code == 0
    (tmp_path / "study/config/config.yaml").write_text("mine")
    assert "already has" in run("init study").output
    assert (tmp_path / "study/config/config.yaml").read_text() == "mine"


def test_a_new_study_links_to_nothing_outside_it(run, tmp_path):
    run("init study")
    keys = (tmp_path / "study/config/README.md").read_text("utf-8")
    assert "](../" not in keys
    assert "options (`docs/your-data.md` in the repository)" in keys


def test_convert_changes_the_format_and_nothing_else(run):
    assert "Wrote" in run("convert in.npz -o out.mat --band 10 20").output
    assert np.array_equal(prank.read("out.mat").data, prank.read("in.npz").data[..., 10:21])
    assert "is an input" in run("convert in.npz -o in.npz").output


def test_a_second_variable_adds_to_the_first(run):
    a, b = modal_frfs(2, 1)[:, 0]
    np.savez("two.npz", a=a, b=b, c=a, f=np.arange(301))
    assert "2 × 1 × 301" in run("info two.npz --variable a --variable b").output


def test_a_repeat_measures_the_gain_and_is_never_replaced(run, tmp_path):
    dataset = prank.read("in.npz")
    prank.write("again.uff", replace(dataset, data=with_noise(dataset.data, 0.1, seed=5)))
    done = run("filter in.npz -o out.npz -m adaptive --repeat again.uff --plot view.html")
    result = prank.denoise(dataset, "adaptive")
    verdict = str(prank.judge(dataset, result, repeat=prank.read("again.uff")))
    assert done.output.splitlines()[-1].endswith(verdict)
    assert verdict in (tmp_path / "view.html").read_text("utf-8")
    assert "is an input" in run("filter in.npz -o again.uff --repeat again.uff").output
    assert "the data itself" in run("filter in.npz -o other.npz --repeat in.npz").output
    assert not (tmp_path / "other.npz").exists()


def test_info_lists_each_guess_with_its_option_and_a_pattern_is_expanded(run, tmp_path):
    for k, records in enumerate(hammer_hits(2)):
        np.savez(tmp_path / f"hit{k}.npz", force=records[0], response=records[1], fs=1024)
    lines = run("info hit*.npz").output.splitlines()
    guessed = [line for line in lines if line.startswith("Guessed")]
    assert any("2 hammer hits" in line for line in lines)
    assert "'force' is a force" in guessed[0] and all(" --" in line for line in guessed)
    assert "is an input" in run("convert hit*.npz -o hit1.npz").output
