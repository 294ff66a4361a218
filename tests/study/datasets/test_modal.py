import json
import re

import numpy as np
import pytest
import pyuff
from helpers import modal_frfs, snakemake, with_noise
from uff_text import ascii_set

from prank import Dataset, mac, write
from prank.data.channels import of_channels
from workflow.scripts.common.tables import read_table

PIXELS = [[10, 5], [20, 5], [30, 6]]
NATURAL, SHAPES = np.array([210.0, 480, 890]), np.random.default_rng(0).normal(size=(8, 3))


def test_a_windowed_hammer_test_gives_true_modes_to_take_away(tmp_path):
    time, force = np.arange(4096) / 4096, np.eye(4096)[20]
    poles = 2 * np.pi * NATURAL * (-0.003 + 1j)
    impulses = with_noise(SHAPES[:4] @ np.exp(np.outer(poles, time)).imag, 1e-3)
    same = {"kind": 1, "step": time[1], "number": "{:20.12E}"}
    nodes = "".join(
        f"{k:10d}{0:10d}{0:10d}{1:10d}{k:13.5E}{0:13.5E}{0:13.5E}\n" for k in range(1, 5)
    )
    text = f"    -1\n    15\n{nodes}    -1\n" + ascii_set(force, unit="N", **same)
    for node, impulse in enumerate(impulses, 1):
        text += ascii_set(
            np.r_[np.zeros(20), impulse[:-20]], dof=(node, -2 if node == 2 else 2), **same
        )
    (tmp_path / "hit.uff").write_text(text)
    entry = {
        "file": "hit.uff",
        "read": {"taper": "exponential:0.01"},
        "methods": ["adaptive"],
        "modal": {"repeats": ["a"]},
    }
    snakemake(tmp_path, {"datasets": {"a": entry}}, "a", forked=True)
    for row in read_table(tmp_path / "results/a/modes.csv"):
        assert float(row["damping"]) == pytest.approx(0.003, rel=0.02)
    rows = [row for row in read_table(tmp_path / "results/a/shapes.csv") if row["mode"] == "2"]
    assert [row["dof"] for row in rows] == ["1+Y", "2-Y", "3+Y", "4+Y"]
    assert mac(np.array([float(row["real"]) for row in rows]), SHAPES[:4, 1]) > 0.999
    added, kept, *modes = pyuff.UFF(str(tmp_path / "results/a/modes.uff")).read_sets()
    assert (added["type"], kept["type"]) == (2411, 15)
    assert list(added["x"]) == list(kept["x"]) == [1, 2, 3, 4]
    for mode, natural, shape in zip(modes, NATURAL, SHAPES[:4].T, strict=True):
        assert (mode["freq"], mode["modal_damp_vis"]) == pytest.approx((natural, 0.003), rel=0.02)
        assert mac(mode["r2"], shape * [1, -1, 1, 1]) > 0.999
    assert "100%" in (tmp_path / "results/a/report.html").read_text("utf-8")


def test_the_tutorials_entry_takes_the_beams_half_sine_from_the_advised_result(
    tmp_path, public_data
):
    entry = {"file": sorted(map(str, public_data.glob("beam-uff/*.uff"))), "modal": {}}
    snakemake(tmp_path, {"datasets": {"a": entry}}, "a", forked=True)
    rows = [row for row in read_table(tmp_path / "results/a/shapes.csv") if row["mode"] == "1"]
    shape = np.array([complex(float(row["real"]), float(row["imag"])) for row in rows])
    assert mac(shape, np.sin(np.linspace(0, np.pi, 9))) > 0.98
    assert rows[0]["source"] in ("adaptive", "raw")
    assert (
        rows[0]["source"]
        in (tmp_path / "results/a/report.html")
        .read_text("utf-8")
        .split("The modes come from")[1][:40]
    )


def test_chosen_points_of_a_video_keep_their_places():
    video = Dataset(np.ones((3, 1, 4), complex), np.arange(4.0), metadata={"pixels": PIXELS})
    assert of_channels(video, [3, 1], None).metadata["pixels"] == [PIXELS[2], PIXELS[0]]


def test_modes_of_the_raw_data_are_reported_once_and_on_the_table_of_nodes(tmp_path):
    write(tmp_path / "a.npz", Dataset(with_noise(modal_frfs(4, 1), 0.05), np.arange(301)))
    (tmp_path / "nodes.csv").write_text("node,x [mm],y,z\n1,0,0,0\n2,10,0,0\n3,20,0,0\n")
    entry = {"file": "a.npz", "read": {"geometry": "nodes.csv"}, "methods": ["prf"]}
    entry |= {"prf": {"rank": 1}, "modal": {"frequencies": [90, 130, 255]}}
    snakemake(tmp_path, {"datasets": {"a": entry}}, "a", forked=True)
    report = (tmp_path / "results/a/report.html").read_text("utf-8")
    for words in ("come from the raw data", "Not found: 2.", "nodes.csv lacks these nodes"):
        assert words in report
    assert "filtered-raw" not in report
    assert "The other routes" not in report
    page = (tmp_path / "results/a/view.html").read_text("utf-8")
    shown = json.loads(re.search(r'id="content">(.*?)</script>', page)[1])["modes"]
    assert "0.02 [m]" in shown["scene"]["caption"]
    assert [row["mark"] for row in shown["rows"]] == ["1", "3"]
    for row in shown["rows"]:
        assert "".join(f"<td>{cell}</td>" for cell in row["cells"]) in report
