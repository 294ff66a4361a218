"""The adaptive filter as a whole, against a known truth and against repeats."""

import numpy as np
import pytest
from hard_cases import HARD_CASES, hard_case
from helpers import decays, error, modal_frfs, with_noise
from scipy.signal import find_peaks

import prank
from workflow.scripts.robustness.cases import System, make_case


def scores(truth, noisy):
    filtered = (prank.denoise(noisy, method).data for method in ("hip", "adaptive"))
    return [prank.consistency(truth, each) for each in (noisy, *filtered)]


@pytest.mark.parametrize(
    "noise", ["white", "coloured", "mixed_units", "force_dips", "partly_clean"]
)
@pytest.mark.parametrize(
    "system", [System(3, 1, 5), System(4, 4, 8, 0.02, 401, start=0.3, shift=0.002)]
)
def test_it_beats_both_hip_and_no_filter(system, noise):
    truth, noisy, _ = make_case(system, noise, [7])
    raw, hip, adaptive = scores(truth.data, noisy.data)
    assert 1 - adaptive < 0.8 * (1 - max(raw, hip))


@pytest.mark.parametrize("name", HARD_CASES)
def test_it_gains_on_the_hard_cases(name):
    raw, hip, adaptive = scores(*hard_case(name))
    assert max(raw, hip) < 0.99  # or the case is not hard
    assert hip < raw or name not in ("single_hit_plate", "sharp_peaks")
    # A roving hammer's noise climbs steeply beside a mode, where the bound takes it for signal.
    assert 1 - adaptive < (0.9 if name == "roving_hammer" else 0.5) * (1 - max(raw, hip))


@pytest.mark.parametrize("hit", range(5))
def test_a_measured_hit_moves_towards_the_others(public_data, hit):
    frfs = np.array(
        [prank.read(path).data for path in sorted((public_data / "repeated-hits").iterdir())]
    )
    others, filtered = (
        np.delete(frfs, hit, axis=0).mean(axis=0),
        prank.denoise(frfs[hit], "adaptive").data,
    )
    before, after = (1 - prank.consistency(others, each) for each in (frfs[hit], filtered))
    assert after < 0.9 * before
    assert error(filtered, others) <= error(frfs[hit], others)


@pytest.mark.parametrize("level", [0, 1e-5])
def test_clean_data_stays(level):
    truth = make_case(System(6, 1, 30, lines=601), "clean", [1])[0].data
    assert (
        prank.consistency(truth, prank.denoise(with_noise(truth, level), "adaptive").data) > 0.999
    )


@pytest.mark.parametrize("shape", [(1, 1, 900), (3, 1, 400), (20, 5, 300)])
@pytest.mark.parametrize("slope", [1, 100])
def test_what_looks_like_noise_throughout_is_kept_and_named(shape, slope):
    deviation = np.geomspace(1, slope, shape[2])
    noise = with_noise(np.zeros(shape, complex), 1) * deviation
    result = prank.denoise(noise, "adaptive")
    assert np.array_equal(result.data, noise)
    assert f"cannot be told from signal at lines 0 to {shape[2] - 1}" in result.warnings[0]


def test_units_of_a_channel_and_the_sign_convention_do_not_matter():
    noisy, units = with_noise(modal_frfs()), np.array([1e-9, 1, 1e4, 1])[:, None, None]
    plain = prank.denoise(noisy, "adaptive").data
    assert error(prank.denoise(noisy * units, "adaptive").data / units, plain) < 1e-6
    assert error(prank.denoise(noisy.conj(), "adaptive").data.conj(), plain) < 1e-6


def test_time_signals_and_windowed_noise():
    window = np.geomspace(1, 0.05, 1500)
    truth, noisy = window * decays(6, 1500), window * with_noise(decays(6, 1500), 0.2)
    assert error(prank.denoise(noisy, "adaptive").data, truth) < 0.35 * error(noisy, truth)


@pytest.mark.parametrize("lead", [30, 150])
def test_time_signals_that_start_before_the_hit_get_no_false_peak(lead):
    for seed in range(4):
        truth = np.roll(decays(12, 2000, seed) * (np.arange(2000) < 2000 - lead), lead, axis=2)
        noisy = with_noise(truth, 0.05, seed)
        filtered = prank.denoise(noisy).data
        levels = np.log(np.linalg.norm(np.fft.rfft(filtered[:, 0]), axis=0))
        peaks = find_peaks(levels, prominence=0.5)[0]
        assert peaks * 2 * np.pi / 2000 == pytest.approx([0.3, 0.9, 2], abs=0.005), seed
        cut = prank.denoise(noisy[..., lead:]).data
        assert error(filtered, truth) < 1.5 * error(cut, truth[..., lead:]), seed


def test_the_noise_estimate_follows_a_known_noise():
    deviation = np.geomspace(0.1, 10, 801)
    noisy = modal_frfs(lines=801) + deviation * with_noise(np.zeros((4, 3, 801), complex), 0.5**0.5)
    assert np.percentile(np.abs(np.log(prank.denoise(noisy, "prf").noise / deviation)), 90) < 0.2


@pytest.mark.parametrize("seed", range(3))
def test_a_silent_band_does_not_hide_the_resonances_beside_it(seed):
    x = np.linspace(0, 1, 801)
    clean = modal_frfs(8, 5, 801, modes=5, seed=seed) * x**2  # an accelerance starts from zero
    noisy = np.where(x > 0.5, with_noise(clean, 1), clean)
    far = np.s_[..., 480:]  # the floor is smooth, so noise stays just after a step in it
    filtered = prank.denoise(noisy, "adaptive").data
    assert error(filtered[far], clean[far]) < 0.2 * error(noisy[far], clean[far])


@pytest.mark.parametrize("ends", [(40, 0), (0, 120), (2, 300)])
def test_zeroed_ends_of_the_band_stay_zero_and_change_nothing_else(ends):
    noisy = with_noise(modal_frfs(start=0.1))
    noisy[1, 2, 100] += 40
    padded = np.pad(noisy, [(0, 0), (0, 0), ends])
    alone, result = (prank.denoise(data, "adaptive") for data in (noisy, padded))
    for name in ("data", "uncertainty"):
        assert np.array_equal(
            getattr(result, name), np.pad(getattr(alone, name), [(0, 0), (0, 0), ends])
        )
    assert result.prfs.shape == (len(alone.prfs), padded.shape[-1])
    assert any(f"line {100 + ends[0]}" in text for text in result.warnings)
