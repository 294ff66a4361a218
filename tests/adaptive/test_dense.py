"""Dense responses, which no poles describe, against a known truth."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import decaying, decays, error, modal_frfs, unit_noise, with_noise

import prank
from workflow.scripts.robustness.dense_cases import KINDS, make_dense_case


@pytest.mark.parametrize(("responses", "level"), [(2, 0.1), (6, 0.3)])
@pytest.mark.parametrize("kind", KINDS)
def test_it_states_the_noise_and_its_own_error(kind, responses, level):
    truth, noisy = (each.data for each in make_dense_case(kind, responses, level, [7]))
    result = prank.denoise(noisy, "adaptive")
    assert 1 / 1.5 < np.sqrt(np.mean(result.noise**2)) / np.std(noisy - truth) < 1.5
    assert np.mean(np.abs(result.data - truth) <= 3 * result.uncertainty) > 0.97


def test_it_comes_close_to_the_wiener_filter_that_knows_the_decay():
    truth, level = decaying(120), 0.1
    signal = np.geomspace(1, 1e-12, 1500)
    signal /= signal.mean()
    least = level * np.sqrt(np.mean(signal / (signal + level**2)))
    filtered = prank.denoise(truth + level * unit_noise(4, 1500), "adaptive").data
    assert error(filtered, truth) < 1.2 * least < 0.75 * level


def test_the_ends_of_a_dense_band_are_not_harmed():
    truth, noisy = (each.data for each in make_dense_case("reverberant", 100, 0.03, [7]))
    result, ends = prank.denoise(noisy, "adaptive"), np.s_[..., [0, 1, 2, -3, -2, -1]]
    after = error(result.data[ends], truth[ends])
    assert after < 1.02 * error(noisy[ends], truth[ends])
    stated = np.sqrt(np.mean(result.uncertainty[ends] ** 2))
    assert stated == pytest.approx(np.std((result.data - truth)[ends]), rel=0.1)


def test_weak_resonances_in_strong_noise_are_no_such_response():
    truth = decays(30, 300)
    noisy = with_noise(truth, 1)
    assert error(prank.denoise(noisy, "adaptive").data, truth) < 0.5 * error(noisy, truth)


def test_the_modal_part_of_a_band_is_cleaned_beside_a_part_that_is_kept():
    truth = modal_frfs(4, 1, 1500)[:, 0]
    truth[:, 750:] += 30 * decaying(30)[:, 750:] * np.minimum(np.arange(750) / 50, 1)
    noisy = with_noise(truth, 0.2)
    filtered = prank.denoise(noisy, "adaptive").data
    assert error(filtered[:, :600], truth[:, :600]) < 0.4 * error(noisy[:, :600], truth[:, :600])
    assert np.array_equal(filtered[:, 850:], noisy[:, 850:])


def test_one_dense_response_among_modal_ones_is_not_harmed():
    truth = np.vstack([modal_frfs(11, 1, 1500)[:, 0], 20 * decaying(90, 1)])
    noisy = with_noise(truth, 0.2)
    filtered = prank.denoise(noisy, "adaptive").data
    assert error(filtered[-1], truth[-1]) < error(noisy[-1], truth[-1])
    assert error(filtered[:-1], truth[:-1]) < 0.45 * error(noisy[:-1], truth[:-1])


@pytest.mark.parametrize("averages", [2, 10])
def test_a_coherence_tells_the_noise_of_what_looks_just_like_noise(averages):
    truth = decaying(0)[:, None]
    hits = truth + 0.05 * unit_noise(averages, *truth.shape)
    mean = hits.mean(axis=0)
    coherence = np.abs(mean) ** 2 / np.mean(np.abs(hits) ** 2, axis=0)
    dataset = prank.Dataset(mean, np.arange(1500), coherence=coherence)
    result = prank.denoise(dataset, "adaptive")
    assert np.array_equal(result.data, mean)
    assert np.median(result.noise) == pytest.approx(0.05 * np.sqrt(1 - 1 / averages), rel=0.1)
    # That of a single average is 1, and says nothing.
    single = prank.denoise(replace(dataset, coherence=np.ones(1500)), "adaptive")
    assert np.array_equal(single.data, prank.denoise(mean, "adaptive").data)
    assert np.median(single.noise) > 0.5  # the whole response could be noise
