"""Filtering in blocks, made to run on small data."""

import numpy as np
import pytest
from helpers import decays, error, modal_frfs, with_noise

import prank
from prank import InputError, Rank
from prank.denoising import on_disk


@pytest.mark.parametrize("method", ["prf", "hankel", "ph", "hp", "hip", "adaptive"])
@pytest.mark.parametrize(
    "data",
    [
        with_noise(modal_frfs(40, 3, 300)),
        with_noise(decays(70)),
        with_noise(modal_frfs(30, 1, 700)).astype("c8"),
    ],
)
def test_blocks_on_disk_agree_with_memory(small_limits, tmp_path, method, data):
    np.save(tmp_path / "in.npy", data)
    blocked, whole = (
        prank.denoise_file(tmp_path / "in.npy", tmp_path / "out.npy", method),
        prank.denoise(data, method),
    )
    assert (blocked.data.dtype, blocked.suspects) == (data.dtype, whole.suspects)
    assert error(np.load(tmp_path / "out.npy"), whole.data) < 1e-6
    assert np.array_equal(np.load(tmp_path / "in.npy"), data)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.npy", "out.npy"]


def test_groups_on_disk_keep_dead_channels_name_tones_and_take_a_rank(small_limits, tmp_path):
    truth = modal_frfs(60, 3, 300)
    noisy = with_noise(truth, 0.2) + 30 * (np.arange(300) == 40)
    others = np.arange(300) != 40  # the tone stays
    truth[:20] = noisy[:20] = truth[31, 1] = noisy[31, 1] = 0  # a whole group, and one more
    np.save(tmp_path / "in.npy", noisy)
    for options in ({}, {"prf": Rank(4)}):
        whole = prank.denoise(noisy, "adaptive", **options)
        blocked = prank.denoise_file(
            tmp_path / "in.npy", tmp_path / "out.npy", "adaptive", **options
        )
        assert error(blocked.data, whole.data) < 1e-9
        assert error(whole.data * others, truth * others) < 0.2 * error(
            with_noise(truth, 0.2), truth
        )
        assert not whole.data[truth == 0].any()
        assert blocked.warnings == whole.warnings
        assert ": line 40 (" in whole.warnings[1]


@pytest.mark.parametrize(
    ("data", "target", "options", "cause"),
    [
        (decays(), "in.npy", {}, "another file"),
        (decays(), "out.npy", {"method": "classic"}, "work in blocks"),
        (decays(), "out.npy", {"method": "adaptive", "memory_gb": 0.5}, "at least 0.7 GB"),
        (decays(), "out.npy", {"memory_gb": 0.01}, "at least"),
        (decays() * np.nan, "out.npy", {}, "NaN"),
        (np.asfortranarray(decays()), "out.npy", {}, "C order"),
        (np.array([None] * 9), "out.npy", {}, "no plain NPY"),
    ],
)
def test_bad_files_leave_no_output(tmp_path, data, target, options, cause):
    np.save(tmp_path / "in.npy", data)
    with pytest.raises(InputError, match=cause):
        prank.denoise_file(tmp_path / "in.npy", tmp_path / target, **options)
    assert [path.name for path in tmp_path.iterdir()] == ["in.npy"]


def test_a_sample_is_bounded_and_spans_the_responses(tmp_path, monkeypatch):
    monkeypatch.setattr(on_disk, "SAMPLE_ENTRIES", 250)
    np.save(tmp_path / "in.npy", data := np.arange(900.0).reshape(9, 100))
    assert np.array_equal(on_disk.OnDisk(tmp_path / "in.npy").sample(), data[[0, 4, 8]])
