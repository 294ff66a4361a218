"""The solvers for large data, made to run on small data."""

import numpy as np
import pytest
from helpers import decays, error, modal_frfs, with_noise

import prank
from prank import InputError, Rank, adaptive, flat_matrix, on_disk, prf


@pytest.fixture
def small_limits(monkeypatch):
    monkeypatch.setattr(prf, "LARGEST_GRAM", 100)
    monkeypatch.setattr(adaptive, "GROUP_ENTRIES", 2**14)
    for module in (flat_matrix, on_disk):
        monkeypatch.setattr(module, "BLOCK_ENTRIES", 2**15)


@pytest.mark.parametrize("domain", ["time", "frequency"])
@pytest.mark.parametrize("shape", [(500, 1, 700), (1300, 1, 400), (700, 1, 350), (110, 1, 300)])
def test_the_truncated_solver_matches_the_dense_one(small_limits, shape, domain):
    noisy = with_noise(modal_frfs(*shape, modes=6), 2)
    noisy[3] = 0
    for selector, tolerance in ((Rank(4), 1e-7), (Rank(9), 1e-6), (prank.E15(), 1e-3)):
        fast, dense = (
            prank.denoise(noisy, "prf", prf=selector, domain=domain, solver=s)
            for s in ("fast", "dense")
        )
        assert fast.prf.rank == dense.prf.rank
        assert error(fast.data, dense.data) < tolerance
    assert fast.prf.noise_level == pytest.approx(dense.prf.noise_level, rel=0.1)
    assert fast.prf.resolved < 100 or shape[0] < 256


def test_the_truncated_solver_on_many_modes_on_none_and_without_noise(small_limits):
    rng = np.random.default_rng(0)
    truth = rng.normal(size=(900, 70)) * np.geomspace(9, 0.3, 70) @ rng.normal(size=(70, 1200))
    assert prank.denoise(with_noise(truth, 1), "prf").prf.rank == 70
    assert prank.denoise(with_noise(0 * truth), "prf").prf.rank == 0
    assert error(prank.denoise(truth, "prf").data, truth) < 1e-6


@pytest.mark.parametrize("method", on_disk.METHODS)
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
    truth[:20] = noisy[:20] = truth[31, 1] = noisy[31, 1] = 0  # a whole group, and one more
    np.save(tmp_path / "in.npy", noisy)
    for options in ({}, {"prf": Rank(3)}):
        whole = prank.denoise(noisy, "adaptive", **options)
        blocked = prank.denoise_file(
            tmp_path / "in.npy", tmp_path / "out.npy", "adaptive", **options
        )
        assert error(blocked.data, whole.data) < 1e-9
        assert error(whole.data, truth) < 0.2 * error(with_noise(truth, 0.2), truth)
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
