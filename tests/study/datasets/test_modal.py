import numpy as np
import pytest
import pyuff
from helpers import snakemake, with_noise
from uff_text import ascii_set

from prank import Dataset, mac
from prank_study.datasets.channels import of_channels
from prank_study.outputs.tables import read_table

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
    geometry, *modes = pyuff.UFF(str(tmp_path / "results/a/modes.uff")).read_sets()
    assert list(geometry["x"]) == [1, 2, 3, 4]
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
