import re

import numpy as np
import pytest
from helpers import modal_frfs, snakemake, with_noise
from uff_text import ascii_set

import prank
from workflow.scripts.config import settings as config


@pytest.fixture
def folder(tmp_path):
    frfs = with_noise(modal_frfs(8, 1))[:, 0]
    text = "".join(ascii_set(frf, dof=(node, 3)) for node, frf in enumerate(frfs, 1))
    (tmp_path / "my test.uff").write_text(text)
    return tmp_path


@pytest.mark.quick
def test_a_dataset_needs_one_entry_and_a_bad_one_stops_no_other(folder):
    (folder / "bad.uff").write_text("nothing")
    entry = {"file": "my test.uff", "band": [20, 580], "methods": ["hip"], "prf": {"rank": 3}}
    settings = {
        "studies": [],
        "datasets": {"good $(touch x)<script>": entry, "bad": "bad.uff", "gone": "gone.uff"},
    }
    failed = snakemake(folder, settings, check=False)
    assert failed.returncode == 1
    assert "bad.uff: It holds no UFF" in failed.stdout
    assert "gone.uff: No such file" in failed.stdout
    assert "Traceback" not in failed.stdout

    results = folder / "results/good_touch_x_script"
    expected = prank.denoise(
        prank.read(folder / "my test.uff").data[..., 10:291], prf=prank.Rank(3)
    )
    assert np.allclose(prank.read(results / "hip.npz").data, expected.data)
    assert (results / "figures/before_after.png").stat().st_size > 10_000
    assert "good $(touch x)&lt;script&gt;" in (results / "report.html").read_text()
    # The viewer in it has scripts, and a test of its own in a browser.
    around, count = re.subn(r'srcdoc="[^"]*"', "", (results / "report.html").read_text())
    assert count == 1
    assert not re.search(r"<script|(src|href)=.http", around)
    assert not (folder / "x").exists()
    assert "Nothing to be done" in snakemake(folder, settings, "good_touch_x_script").stdout
    entry["prf"] = {"rank": 4}
    planned = snakemake(folder, settings, "good_touch_x_script", "--dry-run").stdout
    assert "filter_dataset" in planned
    assert "import_file" not in planned


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"dataset": {}}, "Did you mean 'datasets'"),
        ({"four_dof": {"noise": {"e": 1}}}, "four_dof.noise: the key 'e' is unknown"),
        ({"datasets": {"a": {"file": "a", "metods": []}}}, "Did you mean 'methods'"),
        ({"datasets": {"a": {"file": "a", "prf": {"rank": 2, "e15": 0.1}}}}, "give one of"),
        ({"datasets": {"four_dof": "a"}}, "no other study"),
    ],
)
def test_a_bad_config_is_explained(changes, cause):
    with pytest.raises(prank.InputError, match=cause):
        config.studies(config.load(changes))


def test_a_fresh_folder_plans_all_studies_or_only_the_named_one(tmp_path):
    everything = snakemake(tmp_path, {}, "--dry-run").stdout
    assert all(f"results/{name}/report.html" in everything for name in config.load({})["studies"])
    one = snakemake(tmp_path, {}, "four_dof", "--dry-run").stdout
    assert "results/claims.csv" in one
    assert "results/camera" not in one


def test_numbers_that_yaml_reads_as_text_are_accepted():
    loaded = config.load({"four_dof": {"noise": {"a": "1e-3"}, "seed": "7"}})["four_dof"]
    assert (loaded["noise"]["a"], loaded["noise"]["b"], loaded["seed"]) == (0.001, 0.06, 7)
