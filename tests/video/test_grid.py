"""Points on a structure, and its modes, from simulated films with a known motion."""

from functools import cache

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

import prank
from prank.cli import main
from prank.video import read_displacements
from workflow.scripts.datasets.example_film import FPS, OUTLINES, Scene

WAVE = np.sin(np.arange(80) / 3) * (np.arange(80) > 24)


def saved(path, frames):
    first, *rest = map(Image.fromarray, frames)
    first.save(path, save_all=True, append_images=rest)
    return path


@cache
def frames_of(scene):
    return list(scene.film())


def true_shapes(scene, dataset):
    """(modes, outputs), for points that all give X and then Y."""
    x, y = np.transpose(dataset.metadata["pixels"][::2])
    return scene.shapes(y, x)[:, ::-1].mT.reshape(4, -1)


def moving(pattern, down, right):
    """Frames of a function of y and x, with a little noise."""
    y, x = np.indices((48, 56))
    frames = np.array([pattern(y - a, x - b) for a, b in zip(down, right, strict=True)])
    return (frames + np.random.default_rng(0).normal(0, 2, frames.shape)).round().astype("u2")


def spots(y, x):
    return 20000 + 6000 * np.sin(0.7 * y + 0.3 * x) + 6000 * np.sin(0.8 * x - 0.2 * y)


@pytest.mark.parametrize("reach", [0.001, 0.08, 0.4, 3])
def test_sideways_motion_of_any_size_is_in_x_alone(tmp_path, reach):
    path = saved(tmp_path / "v.tif", moving(spots, 0 * WAVE, reach * WAVE))
    found = prank.track(path, fps=500, metres_per_pixel=2)
    assert found.labels[:2] == ("1+X", "1+Y")
    assert set(found.units) == {"m"}
    gains = found.data[:, 0] @ WAVE / (WAVE @ WAVE) / (2 * reach)
    np.testing.assert_allclose(
        gains.reshape(-1, 2) - [1, 0], 0, atol=0.05 if reach < 0.01 else 0.01
    )
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("reach", [0.05, 2])
@pytest.mark.parametrize(("degrees", "label"), [(90, "1+Y"), (0, "1+X"), (60, "along 60° at 1")])
def test_stripes_give_the_direction_that_they_show(tmp_path, degrees, label, reach):
    across, down = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))

    def stripes(y, x):
        return 20000 + 9000 * np.sin(0.6 * (across * x + down * y))

    path = saved(tmp_path / "v.tif", moving(stripes, reach * WAVE, -reach * WAVE / 2))
    with pytest.warns(prank.PrankWarning, match="on stripes"):
        found = prank.track(path, fps=500)
    assert found.labels[0] == label
    np.testing.assert_allclose(found.data - reach * WAVE * (down - across / 2), 0, atol=reach / 50)


def test_a_table_keeps_its_numbers_and_a_covered_point_is_dropped(tmp_path):
    frames = moving(spots, WAVE, WAVE)
    frames[50:55, :20, :20] = 3000
    (tmp_path / "p.csv").write_text("node,x,y\n7,12,12\n8,40,30\n9,0,0\n")
    with pytest.warns(prank.PrankWarning) as told:
        found = prank.track(saved(tmp_path / "v.tif", frames), fps=500, points=tmp_path / "p.csv")
    assert found.labels == ("8+X", "8+Y")
    assert found.metadata["pixels"][0] == [40, 30]
    assert "1 of 2 points were lost or covered, the most in frame 51" in str(told[-1].message)


def test_a_region_a_spacing_and_one_direction(tmp_path):
    frames = moving(spots, WAVE / 20, WAVE / 10)
    frames[..., 36:] = (3.3 * frames[..., 36:]).clip(max=2**16 - 1)
    keys = {"region": {"rows": [10, 30]}, "spacing": 4, "direction": "vertical"}
    found = prank.track(saved(tmp_path / "v.tif", frames), fps=500, **keys)
    x, y = np.transpose(found.metadata["pixels"])
    assert sorted(set(y)) == [11, 15, 19, 23, 27]
    assert x.max() < 36  # beyond lie saturated pixels
    assert {each.direction for each in found.outputs} == {2}


@pytest.mark.parametrize("has_force", [False, True])
@pytest.mark.parametrize(
    "scene",
    [
        Scene("frame", 0.1, seed=50, frames=1000),
        pytest.param(Scene("ring", 3, seed=51), marks=pytest.mark.slow),
        pytest.param(Scene("plate", 3, seed=52), marks=pytest.mark.slow),
    ],
    ids=lambda scene: scene.outline,
)
def test_a_film_gives_its_modes_and_no_others(tmp_path, scene, has_force):
    hammer = (prank.Channel("hammer", unit="N"),)
    record = prank.Dataset(scene.force()[None, None], np.arange(scene.frames) / FPS, hammer)
    prank.write(force := tmp_path / "force.npz", record)
    path = saved(tmp_path / "v.tif", frames_of(scene))
    found = prank.track(path, fps=FPS, force=force if has_force else None)
    x, y = np.transpose(found.metadata["pixels"])
    assert len(x) > 60
    assert OUTLINES[scene.outline](y, x).min() > -3  # the outline itself is a pattern that moves
    modes = prank.modes(found, prank.denoise(found))
    assert modes.frequency == pytest.approx(scene.hertz, rel=0.003)
    assert prank.mac(modes.shapes, true_shapes(scene, found).T).diagonal().min() > 0.97


def test_two_commands_make_moving_modes_of_a_film(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved("v.tif", frames_of(Scene("frame", 0.1, seed=50, frames=1000)))
    assert "Set --fps" in CliRunner().invoke(main, "track v.tif -o v.npz").output
    for name in ("v.npz", "v.uff"):
        done = CliRunner().invoke(main, f"track v.tif --fps 2000 -o {name} --plot p.png")
        assert done.exit_code == 0, done.output
        done = CliRunner().invoke(main, f"modes {name} -o m.uff --plot m.html")
        assert "4 of 4 modes" in done.output
        assert '"isSpatial": true' in (tmp_path / "m.html").read_text("utf-8")


def test_pyidis_output_keeps_both_directions_its_points_and_its_pixels(tmp_path):
    motion = np.random.default_rng(0).normal(size=(3, 50, 2))
    motion[1, 20:] = np.nan
    np.save(tmp_path / "d.npy", motion)
    np.save(tmp_path / "p.npy", [[5, 10], [6, 20], [7, 30]])
    files = tmp_path / "d.npy", None, tmp_path / "p.npy"
    with pytest.warns(prank.PrankWarning, match="1 of 3 points were lost"):
        found = read_displacements(*files, {"fps": 100})
    assert (found.labels, found.units[0]) == (("1+X", "1+Y", "3+X", "3+Y"), "px")
    assert np.array_equal(found.data[2:, 0], motion[2].T[::-1])
    assert found.metadata["pixels"][2] == [30, 7]
    scaled = read_displacements(*files, {"fps": 100, "metres_per_pixel": 2})
    assert np.array_equal(scaled.data, 2 * found.data)


@pytest.mark.parametrize("value", [0, np.nan])
@pytest.mark.filterwarnings("ignore::prank.PrankWarning")
def test_displacements_with_no_motion_are_refused(tmp_path, value):
    np.save(path := tmp_path / "still.npy", np.full((5, 100, 2), value, float))
    with pytest.raises(prank.InputError, match="No point has any motion"):
        read_displacements(path, None, None, {"fps": 100})
