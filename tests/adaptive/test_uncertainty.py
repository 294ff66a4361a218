from dataclasses import replace

import numpy as np
import pytest
from helpers import PAPER_METHODS, decays, error, modal_frfs, unit_noise, with_noise

import prank
from prank.adaptive.uncertainty import force_noise, kept_share
from prank.adaptive.weighted import _upper_inverse, covariances, fitted_noise
from prank.noise.surveying import survey
from prank.scores.repeats import with_known_noise

CLEAN = modal_frfs(6, 4, 601, modes=5)
NOISY = with_noise(CLEAN, 1)


def assert_calibrated(errors, uncertainty):
    assert 0.45 <= np.mean(np.abs(errors) <= uncertainty) <= 0.85
    assert np.mean(np.abs(errors) <= 3 * uncertainty) >= 0.97


# The fit tolerates 0.5 % of an FRF as noise. Where there is less, the uncertainty is too wide.
@pytest.mark.parametrize(("level", "least"), [(0.1, 0.5), (3, 0.8)])
def test_it_follows_the_rms_error_over_many_draws(level, least):
    results = [prank.denoise(with_noise(CLEAN, level, seed), "adaptive") for seed in range(12)]
    errors = np.array([each.data - CLEAN for each in results])
    stated = np.array([each.uncertainty for each in results])
    assert np.mean(np.abs(errors) <= 3 * stated) >= 0.97
    true, expected = (np.sqrt(np.mean(np.abs(x) ** 2, axis=(0, 1, 2))) for x in (errors, stated))
    assert np.corrcoef(np.log(true), np.log(expected))[0, 1] > 0.9
    assert least < np.median(true / expected) < 1


def test_time_signals_get_their_rms_error():
    result = prank.denoise(with_noise(decays(), 0.3), "adaptive")
    assert np.std(result.data - decays()) == pytest.approx(result.uncertainty.mean(), rel=0.4)


def test_it_has_the_shape_the_precision_and_the_unit_of_the_data():
    single, unit = NOISY.astype("c8"), 2.0**-30  # which rounds nothing
    plain = prank.denoise(single, "adaptive").uncertainty
    turned = prank.denoise(np.moveaxis(unit * single, 2, 0), "adaptive", axis=0)
    assert turned.uncertainty.dtype == np.float32
    assert error(np.moveaxis(turned.uncertainty, 0, 2) / unit, plain) < 1e-5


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
    shared = force_noise(with_noise(model * gain, 0.01, 2), model, noise, np.zeros(60, int))
    assert np.sqrt(np.mean(shared)) == pytest.approx(0.1, rel=0.05)
    alone = force_noise(with_noise(model, 0.01, 2), model, noise, np.zeros(60, int))
    assert np.mean(alone * np.abs(model) ** 2) < 1e-3 * noise.mean()


@pytest.mark.parametrize("responses", [1, 3, 20])
def test_the_noise_of_a_weighted_fit_is_that_of_the_pseudoinverse(responses):
    basis = unit_noise(900, 20).astype("c8")
    weights = np.random.default_rng(2).lognormal(0, 2, (responses, 900)).astype("f4")
    # Each value of the fit is a weighted sum of unit noises.
    sums = [basis @ np.linalg.pinv(basis * np.sqrt(each, dtype=float)[:, None]) for each in weights]
    found = fitted_noise(basis, covariances(basis, weights))
    assert found == pytest.approx(np.sum(np.abs(sums) ** 2, axis=2), rel=1e-3)


def test_a_matrix_that_rounding_left_indefinite_still_gives_a_variance():
    strong, weak = _upper_inverse(np.diag([2, -1e-3]).astype("c8")).diagonal().real
    assert (strong, weak > 1e3) == (pytest.approx(0.5), True)


def test_the_share_that_a_truncation_keeps_is_that_of_many_draws():
    rng = np.random.default_rng(0)
    truth = 10 * rng.normal(size=(200, 2)) @ rng.normal(size=(2, 12))
    svds = [np.linalg.svd(with_noise(truth, 1, seed), full_matrices=False) for seed in range(400)]
    errors = np.array([u[:, :2] * s[:2] @ v[:2] - truth for u, s, v in svds]).view(complex)
    # With nothing in the dropped patterns, it makes no allowance for them.
    shares = [kept_share((u, s * (s >= s[1]), v), np.ones(2), None, np.eye(6)) for u, s, v in svds]
    ratio = np.mean(shares, axis=0) / np.mean(np.abs(errors) ** 2 / 2, axis=0)
    assert np.median(ratio) == pytest.approx(1, abs=0.05)
    assert ratio == pytest.approx(1, abs=0.3)


def test_it_follows_noise_that_rises_in_some_responses_and_falls_in_others():
    deviation = np.geomspace([0.1, 3], [3, 0.1], 601).T[[0, 1] * 3, None]
    results = [
        prank.denoise(CLEAN + deviation * unit_noise(*CLEAN.shape, seed=seed), "adaptive")
        for seed in range(4)
    ]
    ratios = np.array([np.abs(each.data - CLEAN) / each.uncertainty for each in results])
    for outputs in (0, 1):
        for lines in np.array_split(ratios[:, outputs::2], 3, axis=-1):
            # The shrinkage takes the noise's envelope as shared, so this holds only roughly.
            assert 0.5 < np.sqrt(np.mean(lines**2)) < 2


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
    assert_calibrated(
        result.data - measured, np.hypot(result.uncertainty, survey(measured).deviations)
    )
