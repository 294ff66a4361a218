"""A user's filters and sweeps: their runs, their table, and what an edit reruns."""

import copy
import os
import re
import signal
import subprocess
import sys
import time
from functools import reduce

import numpy as np
import pytest
import yaml
from helpers import ROOT, snakemake, unit_noise
from scipy.ndimage import uniform_filter1d
from snakemake.utils import update_config

import prank
from prank import InputError
from prank.cli.scaffold import lay_out
from prank.models.systems import add_noise
from prank.scores import force_error
from workflow.scripts.common.tables import read_table, write_table
from workflow.scripts.config import settings as config
from workflow.scripts.config.sweeps import experiments
from workflow.scripts.experiments.table import Scores
from workflow.scripts.reports.experiment import ExperimentReport

SMALL = yaml.safe_load((ROOT / "tests/small.yaml").read_text())
SMOOTH = """from scipy.ndimage import uniform_filter1d
def smooth(frfs, hertz, width=5):
    return uniform_filter1d(frfs, width, axis=-1)
"""
FILTERS = {"smooth": {"function": "mine.py:smooth", "width": 3}, "same": "same.py:unchanged"}


@pytest.fixture(autouse=True)
def user_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(SMOOTH)
    (tmp_path / "same.py").write_text("def unchanged(frfs, hertz):\n    return frfs\n")


def with_sweep(filters=FILTERS, **entry):
    measured = {"hits": {"file": "a.npz", "reference": {"file": "b.npz"}}, "alone": "a.npz"}
    datasets = SMALL["datasets"] | measured
    sweep = {"data": ["small"], "methods": ["hip", "adaptive", "smooth"]} | entry
    return SMALL | {"datasets": datasets, "filters": filters, "experiments": {"sweep": sweep}}


def runs_of(**entry):
    loaded = config.load(with_sweep(**entry))
    return experiments(loaded, config.studies(loaded))["sweep"].runs


def test_a_key_multiplies_only_the_runs_that_it_concerns():
    vary = {"noise_factor": [0.5, 1, 2], "hankel": [{"e15": 0.05}, {"rank": 12}]}
    runs = runs_of(data=["small", "hits"], seeds=5, vary=vary | {"smooth.width": [3, 9, 15, 21]})
    cells = [(run.cells["data"], run.cells["method"]) for run in runs.values()]
    counts = [cells.count(each) for each in dict.fromkeys(cells)]
    assert counts == [30, 15, 60, 2, 1, 4]
    last = list(runs.values())[-1]
    assert list(last.cells.values()) == ["hits", "smooth", "0", "", "", "21"]
    assert last.settings["filter"]["arguments"] == {"width": 21}


def test_a_further_value_or_key_keeps_the_earlier_runs():
    first, second = runs_of(seeds=2), runs_of(seeds=3, vary={"noise_factor": ["5e-1", 1]})
    assert all(second[code].settings == run.settings for code, run in first.items())
    assert len(second) == 18


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ({"seds": 2}, "'seds' is unknown. Did you mean 'seeds'"),
        ({"methods": ["hop"]}, "'hop' is not one of"),
        ({"data": ["smal"]}, "no data 'smal'. Did you mean 'small'"),
        ({"data": ["alone"]}, "nothing to be scored against"),
        ({"data": ["camera"]}, "nothing to be scored against"),
        ({"vary": {"smooth.width": [3], "noise_facter": [1]}}, "Did you mean 'noise_factor'"),
        ({"vary": {"classic": [{"rank": 1}]}}, "'classic' concerns none of the methods"),
        ({"vary": {"same.width": [1]}}, "concerns none"),
        ({"vary": {"smooth.widht": [1]}}, "no argument 'widht'. Did you mean 'width'"),
        ({"vary": {"adaptive.window": [9]}}, "adaptive has no key 'window'"),
        ({"vary": {"hip.prf": [{"rnk": 9}]}}, "Did you mean 'rank'"),
        ({"vary": {"hip.prf": [{"rank": 2}], "prf": [{"rank": 3}]}}, "vary the same"),
        ({"vary": {"noise_factor": [1, 1.0]}}, "non-unique"),
        ({"data": ["hits"], "vary": {"noise_factor": [1]}}, "changes nothing"),
        ({"filters": {"smooth": "lost.py:smooth"}}, "filters.smooth: lost.py: No such file"),
        ({"filters": {"smooth": "mine.py"}}, "mine.py:smooth"),
        ({"filters": {"smooth": {"function": "mine.py:smooth", "w": 1}}}, "no argument 'w'"),
        ({"filters": FILTERS | {"noisy": "mine.py:smooth"}}, "name is taken"),
        ({"filters": FILTERS | {"../up": "mine.py:smooth"}}, "letters, digits"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_job(entry, cause):
    with pytest.raises(InputError, match=cause):
        runs_of(**entry)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"four_dof": {"lines": 10**8}}, "a million lines"),
        ({"profile": {"step_hz": 1e-5}}, "a million lines"),
        ({"datasets": {"small": {"system": {"lines": 10**8}}}}, "a million lines"),
        ({"datasets": {"small": {"system": {"mass": "huge.mtx"}}}}, "huge.mtx: It declares"),
        ({"experiments": {"sweep": {"seeds": 10**6}}}, "over 100,000 runs"),
        ({"filters": {"same": reduce(lambda a, _: [a] * 9, range(30), 1)}}, "aliases"),
        ({"experiments": {"sweep": {"scores": ["invers"]}}}, "Did you mean 'inverse'"),
        ({"experiments": {"sweep": {"vary": {"noise.e": [1]}}}}, "`noise` has no key 'e'"),
        ({"experiments": {"sweep": {"vary": {"system.damping": [7]}}}}, "maximum of 1"),
    ],
)
def test_a_huge_or_wrong_config_is_refused_before_any_job(tmp_path, changes, cause):
    banner = "%%MatrixMarket matrix coordinate real general"
    (tmp_path / "huge.mtx").write_text(f"{banner}\n{10**9} {10**9} 1\n1 1 1\n")
    update_config(settings := copy.deepcopy(with_sweep()), changes)
    with pytest.raises(InputError, match=cause):
        experiments(loaded := config.load(settings), config.studies(loaded))


def test_a_repeat_of_the_modes_goes_by_its_name_as_written():
    datasets = {"run 1": {"file": "a", "modal": {"repeats": ["run 2"]}}}
    loaded = config.load({"datasets": datasets | {"run 2": {"file": "b", "modal": {}}}})
    assert config.studies(loaded)["run_1"].settings["modal"]["repeats"] == ["run_2"]


def test_the_force_error_of_a_gain_in_any_units():
    truth = unit_noise(5, 2, 20) * np.geomspace(1, 1e6, 5)[:, None, None] * [[1], [1e3]]
    assert force_error(truth, 1.25 * truth) == pytest.approx(0.2)


def test_the_ranking_holds_each_method_against_no_filter():
    def row(method, seed, error):
        scores = {"consistency": 1 - error, "raw_consistency": 0.9, "worst_response": 2}
        return {"method": method, "seed": seed, "seconds": 1, **scores}

    rows = [row("a", 0, 0.4), row("a", 1, 0.1), row("b", 0, 0.0125), row("b", 1, 0.2)]
    ranked = [list(each.values()) for each in Scores(rows, [], []).ranking(rows)]
    assert [(each[0], each[1], each[3][:6]) for each in ranked] == [
        ("b", "0.5", "1 of 2"),
        ("no filter", "1", "1 of 2"),
        ("a", "2", "1 of 2"),
    ]


@pytest.mark.parametrize(
    ("errors_of_b", "outcome"),
    [
        ((0.01, 0.02, 0.03), "b wins: b has 0.182, and a 0.5"),
        ((0.001, 0.06, 0.06), "there is no clear winner"),  # within the spread
        ((0.048,) * 3, "there is no clear winner"),  # under 5 %
    ],
)
def test_a_winner_is_better_beyond_the_spread_and_by_five_percent(tmp_path, errors_of_b, outcome):
    rest = {"raw_consistency": 0.9, "worst_response": 2, "seconds": 1, "origin": "simulated"}
    rows = [
        {"data": "rod", "method": method, "seed": seed, "consistency": 1 - error, **rest}
        for method, errors in {"a": (0.05,) * 3, "b": errors_of_b}.items()
        for seed, error in enumerate(errors)
    ]
    write_table(tmp_path / "scores.csv", rows)
    markup = ExperimentReport(tmp_path).ranking().markup
    assert f"On rod (simulated), {outcome}" in markup
    assert "setting" not in markup


@pytest.mark.slow
def test_a_noise_and_a_score_of_ones_own_on_a_varied_model(tmp_path):
    (tmp_path / "own.py").write_text(
        "def offset(frfs, hertz, rng, level): return frfs + level\n"
        "def bias(reference, frfs, hertz, times): return times * (frfs - reference).real.mean()\n"
    )
    vary = {"noise.level": [1e-5, 2e-5], "noise_factor": [3], "system.damping": [0.01, 0.05]}
    names = ["bias", "antiresonances", "inverse"]
    settings = copy.deepcopy(with_sweep(methods=["same"], vary=vary, scores=names, keep=True))
    settings["datasets"]["small"]["noise"] = {"function": "own.py:offset", "level": 1}
    settings["scores"] = {"bias": {"function": "own.py:bias", "times": -1e5}}
    snakemake(tmp_path, settings, "sweep", forked=True)
    rows = read_table(tmp_path / "results/sweep/scores.csv")
    assert [float(row["bias"]) for row in rows] == pytest.approx([-3, -3, -6, -6])
    assert all(row[name] == row[f"raw_{name}"] != "nan" for row in rows for name in names)
    light, heavy = (prank.read(f"results/sweep/runs/{row['run']}.npz").data for row in rows[:2])
    assert np.abs(light).max() == pytest.approx(5 * np.abs(heavy).max(), rel=0.2)
    assert r"\begin{tabular}" in (tmp_path / "results/sweep/summary.tex").read_text()


def planned(folder, settings, target):
    printed = snakemake(folder, settings, target, "--dry-run").stdout
    return re.findall(r"^    output: (\S+?),?(?: |$)", printed, re.MULTILINE)


@pytest.mark.slow
def test_a_sweep_scores_survives_a_fault_and_reruns_only_what_changed(tmp_path):
    vary = {"noise_factor": [1, 3], "smooth.width": [3, 9]}
    settings = with_sweep(methods=["prf", "smooth", "same"], seeds=2, vary=vary)
    (tmp_path / "mine.py").write_text(SMOOTH.replace("return", "return np.nan *"))
    failed = snakemake(tmp_path, settings, "sweep", check=False, forked=True).stdout
    assert "The filter 'smooth' failed with NameError" in failed
    assert "in line 3 of mine.py" in failed
    assert len(list(tmp_path.glob("results/sweep/runs/*.json"))) == 8

    (tmp_path / "mine.py").write_text(SMOOTH)
    snakemake(tmp_path, settings, "sweep", forked=True)
    rows = read_table(tmp_path / "results/sweep/scores.csv")
    assert list(rows[0])[:8] == [
        *("data", "method", "seed", *vary),
        *("consistency", "raw_consistency", "seconds"),
    ]
    assert len({(r["seed"], r["noise_factor"], r["raw_consistency"]) for r in rows}) == 4
    assert [r["consistency"] == r["raw_consistency"] for r in rows] == [False] * 12 + [True] * 4
    truth = prank.read("results/small/reference.npz").data
    by_hand = uniform_filter1d(add_noise(truth, 1, b=3e-5, d=3e-5), 9, axis=-1)
    assert float(rows[11]["consistency"]) == pytest.approx(prank.consistency(truth, by_hand))
    assert (tmp_path / "results/sweep/report.html").read_text().count("<figure>") == 4

    (tmp_path / "mine.py").write_text(f"{SMOOTH}# an edit\n")
    settings["experiments"]["sweep"]["seeds"] = 3
    snakemake(tmp_path, settings, "results/sweep/scores.csv", forked=True)
    made = (tmp_path / "mine.py").stat().st_mtime
    for row in read_table(tmp_path / "results/sweep/scores.csv"):
        is_new = (tmp_path / f"results/sweep/runs/{row['run']}.json").stat().st_mtime > made
        assert is_new == (row["method"] == "smooth" or row["seed"] == "2")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
def test_a_killed_sweep_resumes_with_each_row_once(tmp_path):
    settings, table = (
        with_sweep(methods=["same"], seeds=6, runs_per_job=2),
        "results/sweep/scores.csv",
    )
    (tmp_path / "test.yaml").write_text(yaml.safe_dump(settings))
    command = [sys.executable, "-m", "snakemake", table, "-s", ROOT / "Snakefile", "--cores", "2"]
    with subprocess.Popen([*command, "--configfile", "test.yaml"], start_new_session=True) as run:
        while run.poll() is None and len(list(tmp_path.glob("results/sweep/runs/*.json"))) < 3:
            time.sleep(0.002)
        os.killpg(run.pid, signal.SIGKILL)
    assert not (tmp_path / table).exists()
    snakemake(tmp_path, settings, table, forked=True)
    assert [row["seed"] for row in read_table(tmp_path / table)] == list("012345")


@pytest.mark.slow
def test_a_study_folder_reports_its_filter_and_variants(tmp_path):
    lay_out(tmp_path)
    variants = {"smooth_low": {"band": [0, 20], "outputs": [3, 1]}, "prf_2": {"prf": {"rank": 2}}}
    entry = {"methods": ["smooth"], "variants": variants, "modal": {"method": "smooth"}}
    settings = SMALL | {
        "filters": FILTERS,
        "datasets": {"small": SMALL["datasets"]["small"] | entry},
    }
    snakemake(tmp_path, settings, "small", snakefile="Snakefile", forked=True)
    noisy = prank.read("results/small/noisy.npz").data
    assert prank.read("results/small/smooth.npz").data == pytest.approx(uniform_filter1d(noisy, 3))
    rows = read_table(tmp_path / "results/small/scores.csv")
    assert [row["filter"] for row in rows] == ["none", "smooth", "prf_2", "smooth_low"]
    truth, low = prank.read("results/small/reference.npz").data, np.s_[[2, 0], :, :201]
    errors = [1 - prank.consistency(truth[low], uniform_filter1d(noisy[low], k)) for k in (3, 1)]
    assert float(rows[3]["against_a_repeat"]) == pytest.approx(errors[0] / errors[1], abs=1e-3)
    report = (tmp_path / "results/small/report.html").read_text("utf-8")
    assert "the result of smooth" in report


@pytest.mark.slow
def test_a_filter_joins_the_benchmark_studies_in_jobs_of_its_own(tmp_path):
    settings = {"filters": FILTERS}
    settings["robustness"] = {"methods": ["hip", "same"], "draws": 8, "noises": ["white", "clean"]}
    settings["substructuring"] = {"methods": ["same"], "seeds": 1, "step_hz": 10}
    tables = [
        f"results/{study}/{folder}/{case}.csv"
        for study, case in (("robustness", "three_responses"), ("substructuring", "light_noise"))
        for folder in ("cases", "joined/same")
    ]
    snakemake(tmp_path, settings, *tables, forked=True)
    for ours, theirs in (tables[:2], tables[2:]):
        raw = [row for row in read_table(tmp_path / ours) if "noisy" in str(row)]
        assert str(read_table(tmp_path / theirs)) == str(raw).replace("noisy", "same")
    (tmp_path / "same.py").write_text("unchanged = lambda frfs, hertz: 2 * frfs")
    for study, ours, theirs in (("robustness", *tables[:2]), ("substructuring", *tables[2:])):
        again = planned(tmp_path, settings, f"results/{study}/summary.csv")
        assert (ours in again, theirs in again) == (False, True)
