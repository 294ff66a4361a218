"""Dense responses, which no poles describe, against a known truth."""

from dataclasses import replace

import numpy as np
import pytest
from hard_cases import hard_case
from helpers import decays, error, modal_frfs, unit_noise, with_noise

import prank
from prank.noise import survey
from prank_study.datasets.systems import superpose
from prank_study.studies.robustness import records
from prank_study.studies.robustness.cases import System, case_seed, make_case
from prank_study.studies.robustness.dense_cases import KINDS, make_dense_case


def left(truth, noisy, filtered):
    return (1 - prank.consistency(truth, filtered)) / (1 - prank.consistency(truth, noisy))


def decaying(decibels, responses=4, lines=1500, seed=5):
    """FRFs of unit rms, whose diffuse impulse responses fall by so much within the record."""
    lags = unit_noise(responses, lines, seed=seed) * np.geomspace(1, 10 ** (-decibels / 20), lines)
    return np.fft.fft(lags / np.linalg.norm(lags, axis=1, keepdims=True))


@pytest.mark.parametrize(("responses", "level"), [(1, 0.05), (6, 0.3)])
@pytest.mark.parametrize("kind", KINDS)
def test_it_gains_and_states_the_noise(kind, responses, level):
    truth, noisy = (each.data for each in make_dense_case(kind, responses, level, [7]))
    result = prank.denoise(noisy, "adaptive")
    assert left(truth, noisy, result.data) < 0.9
    assert 1 / 1.5 < np.sqrt(np.mean(result.noise**2)) / np.std(noisy - truth) < 1.5
    assert np.mean(np.abs(result.data - truth) <= 3 * result.uncertainty) > 0.97


@pytest.mark.parametrize("record", ["hann", "burst", "padded_hit", "exponential_hit"])
def test_a_room_from_time_records_is_not_harmed(record):
    truth, noisy = (each.data for each in make_dense_case("reverberant", 3, 0.1, [7], record))
    assert left(truth, noisy, prank.denoise(noisy, "adaptive").data) < 1.02


def test_it_comes_close_to_the_wiener_filter_that_knows_the_decay():
    truth, level = decaying(120), 0.1
    signal = np.geomspace(1, 1e-12, 1500)
    signal /= signal.mean()
    least = level * np.sqrt(np.mean(signal / (signal + level**2)))
    filtered = prank.denoise(truth + level * unit_noise(4, 1500), "adaptive").data
    assert error(filtered, truth) < 1.15 * least < 0.75 * level


@pytest.mark.parametrize("decibels", [10, 30])
def test_a_response_that_lasts_to_the_end_is_kept_and_named(decibels):
    noisy = decaying(decibels) + 0.01 * unit_noise(4, 1500)
    result = prank.denoise(noisy, "adaptive")
    assert np.array_equal(result.data, noisy)
    assert any("cannot be told from signal at lines 0 to 1499" in text for text in result.warnings)


@pytest.mark.parametrize(("responses", "lines"), [(1, 200), (1, 500), (3, 200)])
@pytest.mark.parametrize("decibels", [20, 30])
def test_a_short_record_of_a_slow_decay_is_not_harmed(decibels, responses, lines):
    for seed in range(1, 11):
        truth = decaying(decibels, responses, lines, seed)
        noisy = truth + 0.02 * unit_noise(responses, lines)
        assert left(truth, noisy, prank.denoise(noisy, "adaptive").data) < 1.02, seed


def test_a_response_that_hardly_decays_is_kept():
    for seed in range(2, 12):
        noisy = decaying(6, 4, 400, seed) + 0.01 * unit_noise(4, 400)
        assert np.array_equal(prank.denoise(noisy, "adaptive").data, noisy), seed


@pytest.mark.parametrize("direct", [2, 4])
def test_a_slow_decay_is_kept_behind_a_strong_direct_sound(direct):
    for seed in range(10):
        noisy = direct + decaying(8, 4, 2000, seed) + 0.01 * unit_noise(4, 2000, seed=99)
        assert np.array_equal(prank.denoise(noisy, "adaptive").data, noisy), seed


@pytest.mark.parametrize(
    ("direct", "decibels"),  # in each eighth of the record, as in a street cut among its echoes
    [(8, [0, 0, 9, 8, 2, 4, 3, 0]), (2, [3, 0, 0, 3, 3, 0, 0, 0])],
)
def test_a_tail_that_echoes_renew_is_kept(direct, decibels):
    for seed in range(10):
        lags = unit_noise(2, 1600, seed=seed) * 10 ** (np.repeat(decibels, 200) / 20)
        tail = np.fft.fft(lags / np.linalg.norm(lags, axis=1, keepdims=True))
        noisy = direct + tail + 0.01 * unit_noise(2, 1600, seed=99)
        assert np.array_equal(prank.denoise(noisy, "adaptive").data, noisy), seed


def test_the_ends_of_a_dense_band_are_not_harmed():
    truth, noisy = (each.data for each in make_dense_case("echoes", 100, 0.03, [7]))
    result, ends = prank.denoise(noisy, "adaptive"), np.s_[..., [0, 1, 2, -3, -2, -1]]
    after = error(result.data[ends], truth[ends])
    assert after < 1.02 * error(noisy[ends], truth[ends])
    stated = np.sqrt(np.mean(result.uncertainty[ends] ** 2))
    assert stated == pytest.approx(np.std((result.data - truth)[ends]), rel=0.1)


@pytest.mark.parametrize(
    ("responses", "seed"),  # of the few draws in which they seem to ring too
    [
        (16, [500367, 77]),
        (4, [901747, 77]),
        *((2, case_seed(each, "modal_to_dense", "2 light")) for each in (9045, 9234)),
    ],
)
def test_lines_of_plain_noise_below_a_ringing_band_tell_the_noise(responses, seed):
    truth, noisy = (each.data for each in make_dense_case("modal_to_dense", responses, 0.03, seed))
    result = prank.denoise(noisy, "adaptive")
    assert left(truth, noisy, result.data) < 0.9
    assert np.sqrt(np.mean(result.noise**2)) < 1.5 * np.std(noisy - truth)


def test_weak_resonances_in_strong_noise_are_no_such_response():
    truth = decays(30, 300)
    noisy = with_noise(truth, 1)
    assert error(prank.denoise(noisy, "adaptive").data, truth) < 0.5 * error(noisy, truth)


@pytest.mark.parametrize("decibels", [12, 20])
def test_a_slow_decay_with_one_peak_is_no_exponential_window(decibels):
    band = np.linspace(0, 1, 1500)
    shape = (1 + 30 * np.exp(-(((band - 0.3) / 0.003) ** 2))) * np.geomspace(1, 0.03, 1500)
    truth = shape * decaying(decibels, 2)
    noisy = truth + 0.001 * unit_noise(2, 1500)
    assert left(truth, noisy, prank.denoise(noisy, "adaptive").data) < 1.02


def test_crowded_resonances_that_ring_on_are_not_stated_as_noise():
    # Few draws are so crowded. The floor alone states 12 times the noise of this one.
    truth, noisy = (
        each.data for each in make_dense_case("modal_to_dense", 2, 0.01, [1013, 2, 1, 14])
    )
    assert np.sqrt(np.mean(prank.denoise(noisy, "adaptive").noise ** 2)) < 1.5 * np.std(
        noisy - truth
    )


@pytest.mark.parametrize(
    ("responses", "seed"),  # of the few draws in which they last so long
    [(1, [41004, 1, 1, 17]), (2, [41004, 2, 1, 17]), (2, [601186, 77]), (2, [601926, 77])],
)
def test_sharp_crowded_modes_at_the_bottom_of_a_dense_band_are_kept(responses, seed):
    truth, noisy = (
        each.data for each in make_dense_case("overlapping_modes", responses, 0.01, seed)
    )
    assert left(truth, noisy, prank.denoise(noisy, "adaptive").data) < 1.02


def plate(seed, order):
    """The truth and noisy FRFs of 600 evenly spread modes: receptances times (iω)^order."""
    rng, lines = np.random.default_rng(seed), np.arange(1.0, 1602)
    natural, damping = rng.uniform(5, 1760, (600, 1)), 0.005 * rng.lognormal(0, 0.3, (600, 1))
    modes = (1j * lines) ** order / (natural**2 - lines**2 + 2j * damping * natural * lines)
    truth = rng.normal(size=(3, 600)) * rng.normal(size=600) @ modes
    return truth, truth + 0.03 * np.median(np.abs(truth)) * unit_noise(3, 1601)


# The first modes of an accelerance are too weak to show skirts, and can be removed as tones.
@pytest.mark.parametrize("order", [0, 1], ids=["receptance", "mobility"])
def test_a_plate_whose_first_modes_are_narrower_than_a_line_is_not_harmed(order):
    losses = []
    for seed in range(20):
        truth, noisy = plate(seed, order)
        filtered = prank.denoise(noisy, "adaptive").data
        assert left(truth, noisy, filtered) < 1.02, seed
        losses.append(error(filtered, truth) > error(noisy, truth))
    # Now and then one sharp peak is cut, which outweighs all the noise in the squared error.
    assert np.count_nonzero(losses) <= 1


def test_poles_are_not_replaced_where_light_coloured_noise_is_stated_too_low():
    for seed in range(30):
        case = make_case(System(3, 1, 12, damping=0.02, lines=1601), "coloured", [seed])
        truth = case[0].data
        noisy = truth + (case[1].data - truth) / 20
        filtered = prank.denoise(noisy, "adaptive").data
        assert error(filtered, truth) < 0.45 * error(noisy, truth), seed


def test_the_leakage_of_a_clean_shaker_test_is_not_bounded_away():
    shapes, natural = np.random.default_rng(0).normal(size=(6, 8)), np.linspace(150, 1450, 8)
    truth, noisy = records.estimate(
        lambda hertz: superpose(shapes, shapes[:1], natural, 0.02, hertz, True),
        np.arange(1601.0),
        "hann",
        0.002,
        np.random.default_rng(0),
    )
    stated = np.sqrt(np.mean(survey(noisy[:, 0]).deviations ** 2))
    assert 1 / 1.3 < stated / np.std(noisy - truth) < 1.3


def test_the_noise_free_half_of_a_band_does_not_make_the_noisy_half_ring():
    system = System(12, 1, 24, damping=0.004, lines=1201)
    for seed in range(2001, 2009):
        noisy = make_case(system, "partly_clean", case_seed(seed, "many_modes", "partly_clean"))[1]
        assert survey(noisy.data[:, 0]).undecided.mean() < 0.02, seed


def test_the_shared_noise_of_a_fading_force_does_not_ring():
    kept = [survey(hard_case("single_hit_plate", k)[1][:, 0]).undecided.mean() for k in range(40)]
    assert np.mean(kept) < 0.01


def test_a_windowed_hammer_test_is_not_kept_as_a_dense_response(public_data):
    hit = np.load(public_data / "aircraft/hits.npz")["last_hit"]
    assert survey(hit.reshape(-1, hit.shape[2])).undecided.mean() < 0.01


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
    assert error(filtered[:-1], truth[:-1]) < 0.3 * error(noisy[:-1], truth[:-1])


def test_a_direct_sound_is_no_end_of_a_padded_record():
    direct = 3 * np.exp(-2j * np.pi * 0.02 * np.arange(1500))
    assert survey(direct * (1 + decaying(150, 1) / 10) + 0.01 * unit_noise(1, 1500)).padding is None


@pytest.mark.parametrize("level", [0.01, 0.3])
def test_a_gap_between_echoes_is_no_end_of_a_padded_record(level):
    for seed in range(60):
        noisy = make_dense_case("echoes", 1, level, [seed])[1].data[0, :, :800]
        assert survey(noisy).padding is None, seed


def test_the_last_of_many_echoes_is_no_end_of_a_padded_record():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        delays = rng.uniform(0, 0.25, (8, 60, 1))
        echoes = (rng.normal(size=delays.shape) * np.exp(-2j * np.pi * delays * range(800))).sum(1)
        assert survey(echoes + 0.15 * unit_noise(8, 800)).padding is None, seed


@pytest.mark.parametrize("responses", [1, 4])
@pytest.mark.parametrize("decibels", [0, 60])
def test_a_gated_response_in_noise_is_no_padded_record(decibels, responses):
    gate = np.arange(1500) < 500
    for seed in range(2, 7):
        truth = np.fft.fft(gate * np.fft.ifft(decaying(decibels, responses, seed=seed)))
        noisy = truth + 0.02 * unit_noise(responses, 1500)
        result = prank.denoise(noisy, "adaptive")
        # Two thirds of the lags hold only noise.
        assert error(result.data, truth) < 0.75 * error(noisy, truth), seed
        assert np.median(result.noise) == pytest.approx(0.02, rel=0.3), seed


def test_a_clean_burst_of_echoes_is_not_removed_as_the_noise_of_a_padded_record():
    truth = np.fft.fft((np.arange(800) < 130) * unit_noise(3, 800, seed=2)) / np.sqrt(130)
    noisy = truth + 1e-4 * unit_noise(3, 800)
    assert error(prank.denoise(noisy, "adaptive").data, truth) < 1.02 * error(noisy, truth)


def test_the_quiet_before_a_late_response_is_no_padding():
    lags = np.arange(1024) - 400
    truth = np.fft.fft((lags >= 0) * 10 ** (-lags / 500) * unit_noise(4, 1024, seed=2)) / 10
    noisy = truth + 0.01 * unit_noise(4, 1024)
    assert error(prank.denoise(noisy, "adaptive").data, truth) < error(noisy, truth)


@pytest.mark.parametrize("averages", [2, 10])
def test_a_coherence_saves_what_looks_just_like_noise(averages):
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
    assert error(single.data, truth) > 0.5
