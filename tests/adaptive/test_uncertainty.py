from dataclasses import replace

import numpy as np
import pytest
from helpers import PAPER_METHODS, decays, error, modal_frfs, with_noise

import prank
from prank.adaptive.uncertainty import force_variance
from prank.checks.spectra import floors
from prank_study.datasets.repeats.scores import with_known_noise

CLEAN = modal_frfs(6, 4, 601, modes=5)
NOISY = with_noise(CLEAN, 1)


def assert_calibrated(errors, uncertainty):
    assert 0.45 <= np.mean(np.abs(errors) <= uncertainty) <= 0.85
    assert np.mean(np.abs(errors) <= 3 * uncertainty) >= 0.97


@pytest.mark.parametrize("level", [0.1, 3])
def test_it_follows_the_rms_error_over_many_draws(level):
    results = [prank.denoise(with_noise(CLEAN, level, seed), "adaptive") for seed in range(12)]
    errors = np.array([each.data - CLEAN for each in results])
    stated = np.array([each.uncertainty for each in results])
    assert np.mean(np.abs(errors) <= 3 * stated) >= 0.97
    true, expected = (np.sqrt(np.mean(np.abs(x) ** 2, axis=(0, 1, 2))) for x in (errors, stated))
    assert np.corrcoef(np.log(true), np.log(expected))[0, 1] > 0.9
    # A pure sum of modes leaves none of the bias that it allows for, so it is on the wide side.
    assert 0.5 < np.median(true / expected) < 1


def test_time_signals_get_their_rms_error():
    result = prank.denoise(with_noise(decays(), 0.3), "adaptive")
    assert np.std(result.data - decays()) == pytest.approx(result.uncertainty.mean(), rel=0.4)


def test_it_has_the_shape_the_precision_and_the_unit_of_the_data():
    plain = prank.denoise(NOISY, "adaptive").uncertainty
    turned = prank.denoise(np.moveaxis(1e-9 * NOISY, 2, 0).astype("c8"), "adaptive", axis=0)
    assert turned.uncertainty.dtype == np.float32
    assert error(np.moveaxis(turned.uncertainty, 0, 2) / 1e-9, plain) < 0.05


def test_it_is_zero_for_clean_data_and_dead_channels_and_none_elsewhere():
    assert not prank.denoise(CLEAN, "adaptive").uncertainty.any()
    dead = prank.denoise(NOISY * [[1], [0], [1], [1]], "adaptive").uncertainty
    assert (dead[:, 1].max(), dead[:, 0].min() > 0) == (0, True)
    assert prank.denoise(NOISY[..., :20], "adaptive").uncertainty is None
    assert all(prank.denoise(NOISY[:2, :2, :99], m).uncertainty is None for m in PAPER_METHODS)


def test_a_rank_that_is_too_low_widens_it():
    result = prank.denoise(NOISY, "adaptive", prf=prank.Rank(2))
    assert np.mean(np.abs(result.data - CLEAN) <= 3 * result.uncertainty) > 0.99


def test_noise_in_the_force_is_recovered_from_the_residual():
    model = modal_frfs(60, 1, 2001)[:, 0]
    gain = with_noise(np.ones(2001, complex), 0.1 / np.sqrt(2))
    noise = np.full(model.shape, 2 * 0.01**2)
    shared = force_variance(with_noise(model * gain, 0.01, 2), model, noise, np.zeros(60, int))
    assert np.sqrt(np.mean(shared / np.abs(model) ** 2)) == pytest.approx(0.1, rel=0.05)
    alone = force_variance(with_noise(model, 0.01, 2), model, noise, np.zeros(60, int))
    assert np.mean(alone) < 1e-3 * noise.mean()


@pytest.mark.parametrize("suffix", ["npz", "mat"])
def test_it_is_stored_and_cut_with_the_data(tmp_path, suffix):
    dataset = prank.Dataset(NOISY, np.arange(601.0))
    result = prank.denoise(dataset, "adaptive")
    path = tmp_path / f"clean.{suffix}"
    prank.write(path, replace(dataset, data=result.data, uncertainty=result.uncertainty))
    assert np.array_equal(prank.read(path).uncertainty, result.uncertainty)
    assert np.array_equal(
        prank.read(path, band=(9, 99)).uncertainty, result.uncertainty[..., 9:100]
    )


def test_it_covers_known_noise_on_the_measured_aircraft(public_data):
    measured = np.concatenate(np.load(public_data / "aircraft/hits.npz")["all_hits"]).astype(
        complex
    )
    result = prank.denoise(with_known_noise(measured, 1), "adaptive")
    assert_calibrated(result.data - measured, np.sqrt(result.uncertainty**2 + floors(measured)))
