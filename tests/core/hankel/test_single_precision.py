"""e15 on long series, which the fast solver first tries in single precision."""

import numpy as np
import pytest
from helpers import decays, error, modal_frfs, with_noise
from hypothesis import given
from hypothesis import strategies as st

import prank

SAMPLES = 2101
TIME = np.arange(SAMPLES)
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def in_double(data):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(prank.core.hankel.fast, "SMALL_ROWS", np.inf)
        return prank.denoise(data, "hankel")


@given(st.integers(0, 999), st.floats(-9, -0.5))
def test_the_rounding_stays_far_below_the_noise(seed, log_level):
    truth = decays(1, SAMPLES, seed)
    noisy = with_noise(truth, 10**log_level, seed)
    found, expected = prank.denoise(noisy, "hankel"), in_double(noisy)
    assert found.data.dtype == found.hankel[0].kept.dtype == float
    assert found.hankel[0].rank == expected.hankel[0].rank
    assert found.hankel[0].noise_level == pytest.approx(expected.hankel[0].noise_level, rel=0.01)
    assert error(found.data, expected.data) < min(1e-5, 0.01 * error(noisy, truth))


def test_it_agrees_with_the_dense_solver():
    noisy = with_noise(decays(1, SAMPLES), 0.01)
    fast, dense = (prank.denoise(noisy, "hankel", solver=s) for s in ("fast", "dense"))
    np.testing.assert_allclose(fast.hankel[0].kept[:6], dense.hankel[0].kept[:6], rtol=1e-4)
    assert error(fast.data, decays(1, SAMPLES)) < 1.1 * error(dense.data, decays(1, SAMPLES))


@pytest.mark.parametrize(
    "clean", [decays(1, SAMPLES), np.ones(SAMPLES), np.sin(0.3 * TIME), 1.0 * (TIME == 20)]
)
def test_noise_free_series_come_back_in_double_precision(clean):
    assert error(prank.denoise(clean, "hankel").data, clean) < 1e-11


def test_no_series_depends_on_its_batch():
    levels = np.array([1e-9, 0.1, 0, 0.3, 1e-2, 1e-7, 1e-3])[:, None, None]
    data = with_noise(decays(7, SAMPLES), levels)
    for series, together in zip(data, prank.denoise(data, "hankel").data, strict=True):
        assert error(prank.denoise(series, "hankel").data, together) < 1e-12


@pytest.mark.parametrize("method", ["ph", "hip"])
@pytest.mark.parametrize("scale", [1e-9, 1e-200, 1e200])
def test_units_do_not_matter(method, scale):
    data = with_noise(modal_frfs(6, 5, 1100))
    plain, scaled = prank.denoise(data, method), prank.denoise(scale * data, method)
    assert error(scaled.data / scale, plain.data) < 1e-8


@pytest.mark.filterwarnings("ignore::prank.PrankWarning")
def test_faint_series_lose_nothing_by_the_checks_that_they_skip(monkeypatch):
    data = np.random.default_rng(0).normal(size=(8, 1, SAMPLES))
    data[:2] += 50 * decays(2, SAMPLES)
    found = prank.denoise(data, "hankel")
    monkeypatch.setattr(prank.core.hankel.stopping, "FAINT_STEPS", 0)
    expected = prank.denoise(data, "hankel")
    assert sum(bool(each.warning) for each in found.hankel) == 6
    assert [each.resolved for each in found.hankel] == [each.resolved for each in expected.hankel]
    assert error(found.data, expected.data) < 1e-9
