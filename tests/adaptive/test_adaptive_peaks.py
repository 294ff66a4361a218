"""The adaptive filter keeps resonances, names what it removes, and uses alike neighbours."""

import numpy as np
import pytest
from helpers import decays, error, modal_frfs, with_noise
from hypothesis import given, settings
from hypothesis import strategies as st

import prank
from prank import Dataset
from prank.models.systems import superpose
from prank.scores import repeats as scores


def adapted(data, **options):
    return prank.denoise(data, "adaptive", **options).data


def own_peaks(rng, responses, widths, lines=900):
    """Peaks `widths` lines wide and 30 to 3000 times the unit noise. No two share a pole."""
    positions = np.arange(30, lines - 30, 40) + rng.uniform(
        0, 25, (responses, 1 + (lines - 61) // 40)
    )
    heights = 30 * 100 ** rng.random(positions.shape) * rng.choice([-1, 1], positions.shape)
    halves = rng.uniform(*widths, positions.shape)[..., None] / 2
    distance = np.arange(lines) - positions[..., None]
    return (heights[..., None] * halves / (halves + 1j * distance)).sum(axis=1)


@settings(max_examples=15)
@given(st.integers(0, 999), st.sampled_from([1, 3, 20]))
def test_narrow_resonances_survive_though_no_response_shares_them(seed, responses):
    truth = own_peaks(np.random.default_rng(seed), responses, (1, 3))
    noisy = with_noise(truth, 0.5**0.5, seed)
    filtered = adapted(noisy)
    assert scores.peak_errors(noisy, filtered, truth).max() < scores.DAMAGED
    assert (np.abs(filtered) < 1.25 * np.abs(truth) + 5).all()  # it raises no spike
    # With a peak in every patch and no pole shared, there is little to gain.
    assert error(filtered, truth) < 1.25 * error(noisy, truth)


@pytest.mark.parametrize("line", [1, 2.4, 4, 296, 298.5])
def test_a_narrow_resonance_at_an_end_of_the_band_survives(line):
    truth = modal_frfs(5, 1) + 200 * np.eye(5, 1)[..., None] / (0.5 + 1j * (np.arange(301) - line))
    assert abs(adapted(with_noise(truth))[0, 0, round(line)] / truth[0, 0, round(line)] - 1) < 0.1


def test_a_mode_narrower_than_a_line_is_seen_in_all_responses_together():
    shape = np.random.default_rng(0).choice([-1, 1], (12, 1, 1))
    mode = 20 * shape * 0.18 / (0.18 + 1j * (np.arange(801) - 350))
    result = prank.denoise(with_noise(modal_frfs(12, 1, 801) + mode, 0.5**0.5), "adaptive")
    assert error((result.data - modal_frfs(12, 1, 801))[..., 350], mode[..., 350]) < 0.1
    assert not result.warnings


@pytest.mark.parametrize("line", [100, 100.3])
@pytest.mark.parametrize("responses", [1, 12])
def test_a_tone_stays_and_is_named(line, responses):
    truth = modal_frfs(responses, 1, 801)
    tone = np.fft.fft(np.exp(2j * np.pi * line * np.arange(801) / 801)) / 801
    tone = 30 * np.exp(1j * np.arange(responses))[:, None, None] * tone
    noisy = with_noise(truth + tone, 0.1)
    result = prank.denoise(Dataset(noisy, np.arange(801) / 2), "adaptive")
    assert np.abs(result.data - truth - tone)[..., 100].max() < 0.5
    assert error(result.data, truth + tone) < 0.5 * error(noisy, truth + tone)
    (warning,) = result.warnings
    assert "steady tones such as hum: 50 Hz" in warning


@pytest.mark.parametrize("responses", [1, 3])
def test_a_lone_peak_stays_where_too_few_responses_could_show_it_to_be_a_spike(responses):
    noisy = with_noise(modal_frfs(responses, 1, 801), 0.1)
    noisy[0, 0, 120] += 50
    assert abs(adapted(noisy)[0, 0, 120] - noisy[0, 0, 120]) < 0.5


def test_a_spike_is_named_with_its_response():
    noisy = with_noise(modal_frfs(4, 3, 801), 0.1)
    noisy[2, 1, 120] += 50
    result = prank.denoise(noisy, "adaptive")
    assert abs(result.data - modal_frfs(4, 3, 801))[2, 1, 120] < 0.1
    (warning,) = result.warnings
    assert warning.endswith("smooth there: line 120 in (2, 1).")


def test_a_tone_in_time_signals_is_named_in_hertz():
    time = np.arange(2000) / 1000
    signals = with_noise(decays(4, 2000), 0.02) + 0.3 * np.sin(2 * np.pi * 240 * time)
    assert "240 Hz" in prank.denoise(Dataset(signals, time), "adaptive").warnings[0]


def full_field(step=0.0, inputs=1):
    place = np.linspace(0, 1, 400)[:, None]
    shapes = np.cos(np.pi * place * [1.5, 2.5, 3.5]) + step * (place > 0.37)
    forced = np.array([[1, 1, 1], [1, -1, 0.5]])[:inputs]
    return superpose(shapes, forced, np.array([0.3, 0.55, 0.8]), 0.01, np.linspace(0, 1, 501))


@pytest.mark.parametrize("inputs", [1, 2])
def test_alike_neighbours_are_used(inputs):
    truth, order = full_field(inputs=inputs), np.random.default_rng(0).permutation(400)
    noisy = with_noise(truth, 20)
    shuffled = error(adapted(noisy[order]), truth[order])
    assert error(adapted(noisy), truth) ** 2 < 0.5 * shuffled**2
    assert shuffled < 1.3 * np.sqrt(3 / 1002 + 6 / 400 / inputs / 1002) * error(noisy, truth)


def test_a_step_and_a_channel_out_of_line_survive():
    truth = full_field(step=0.6)
    truth[300] *= -1
    noisy = with_noise(truth, 10)
    errors = np.linalg.norm(adapted(noisy) - truth, axis=2)[:, 0]
    step = np.linalg.norm(truth[148] - truth[147])
    assert errors.max() < 0.1 * step
    assert np.median(errors) < 0.02 * step


def test_the_cores_do_not_change_the_result(
    two_threads,
):
    noisy = with_noise(own_peaks(np.random.default_rng(0), 60, (1, 6), 2500))
    assert np.array_equal(adapted(noisy, threads=1), adapted(noisy, threads=2))


@given(st.integers(0, 999), st.integers(1, 40), st.integers(32, 200), st.integers(0, 5))
def test_odd_data_gives_a_finite_result(seed, responses, lines, kind):
    rng = np.random.default_rng(seed)
    data = with_noise(modal_frfs(responses, 1, lines, seed=seed), 10 ** rng.uniform(-9, 2), seed)
    data *= [
        1,
        np.arange(lines) < lines // 2,  # an analyser's padding
        rng.random(data.shape) < 0.03,
        np.geomspace(1, 1e-14, lines),
        rng.lognormal(0, 8, data.shape),
        1e-200,
    ][kind]
    data = data[[0] * responses] if seed % 3 == 0 else data
    filtered = adapted(data.round(0) if seed % 5 == 0 else data)
    assert np.abs(filtered).max() <= 2 * np.abs(data).max() + (seed % 5 == 0)
