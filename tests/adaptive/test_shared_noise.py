"""The adaptive filter on FRFs from time records, and on lines that the force did not excite."""

import numpy as np
import pytest
from helpers import modal_frfs, unit_noise, with_noise

import prank
from prank.scores.repeats import noise_left
from workflow.scripts.robustness.cases import System, make_case
from workflow.scripts.robustness.records import KINDS


def rms(values):
    return np.sqrt(np.mean(np.abs(values) ** 2))


def case(kind, responses, seed=7):
    system = System(responses, 1, 6, 0.015, 1201)
    return [each.data for each in make_case(system, kind, [seed])[:2]]


@pytest.mark.parametrize("responses", [2, 30])
@pytest.mark.parametrize("kind", KINDS)
def test_noise_that_lines_share_is_removed_and_stated(kind, responses):
    truth, noisy = case(kind, responses)
    result = prank.denoise(noisy, "adaptive")
    assert noise_left(noisy, result.data, truth) < 0.2
    assert rms(result.noise) == pytest.approx(rms(noisy - truth), rel=0.3)
    assert np.mean(np.abs(result.data - truth) <= 3 * result.uncertainty) > 0.94
    assert not result.suspects


@pytest.mark.parametrize("kind", ["flat_top", "padded_hit"])
def test_a_lost_mode_is_still_suspect_in_such_noise(kind):
    assert prank.denoise(case(kind, 12)[1], "prf", prf=prank.Rank(1)).suspects


def test_padded_frfs_give_the_same_on_disk_and_in_the_other_sign_convention(tmp_path):
    noisy = case("padded_hit", 4)[1]
    np.save(tmp_path / "in.npy", noisy.conj())
    on_disk = prank.denoise_file(tmp_path / "in.npy", tmp_path / "out.npy", "adaptive")
    result = prank.denoise(noisy, "adaptive")
    assert np.allclose(on_disk.data.conj(), result.data)
    assert result.prfs.shape[1] == len(result.noise) == noisy.shape[2]


@pytest.mark.parametrize("responses", [1, 12])
@pytest.mark.parametrize("run", [(930, 1001), (998, 1001), (0, 1), (0, 10), (440, 455), (400, 460)])
def test_lines_with_no_force_are_named_and_spoil_no_others(run, responses):
    truth = modal_frfs(responses, 1, 1001)
    peak, lines, count = np.abs(truth).max(), slice(*run), run[1] - run[0]
    noisy = with_noise(truth, 0.002 * peak)
    noisy[..., lines] = 10 * peak * unit_noise(responses, 1, count) / unit_noise(count, seed=2)
    result = prank.denoise(noisy, "adaptive")
    before, after = (np.delete(each - truth, lines, axis=2) for each in (noisy, result.data))
    assert rms(after) < 0.6 * rms(before)
    named = [text for text in result.warnings if f"lines {run[0]} to {run[1] - 1}," in text]
    assert len(named) == (count >= 8) or count * responses < 12  # so few may be sharp modes
    assert not named or np.array_equal(result.data[..., lines], noisy[..., lines])


def test_the_measured_mirror_with_no_band(public_data, tmp_path):
    paths = [[public_data / f"mirror/{c}_300mV_{p}.npy" for p in ("train", "test")] for c in "uy"]
    u, y = (np.load(each[0]).transpose(2, 1, 3, 0).reshape(-1, 3, 16384) for each in paths)
    for k in range(3):
        np.savez(tmp_path / f"{k}.npz", u=u[k], y=y[k])
    periodic = prank.read(sorted(tmp_path.iterdir()), rate=6400)
    result, excited = prank.denoise(periodic), np.s_[..., 1 : int(2990 / periodic.step)]
    assert "only noise at 3000 to 3200 Hz" in result.warnings[0]
    beyond = periodic.hertz > 3020
    assert rms(result.noise[beyond]) == pytest.approx(rms(periodic.data[..., beyond]), rel=0.3)
    alone = prank.denoise(periodic.data[excited]).data
    assert rms(result.data[excited] - alone) < 0.3 * rms(periodic.data[excited] - alone)
