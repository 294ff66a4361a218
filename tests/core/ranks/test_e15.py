import numpy as np
import pytest
from helpers import error
from scipy.integrate import quad

import prank
from prank.core.ranks.e15 import mode_errors
from prank.core.ranks.marchenko_pastur import unit_noise


def low_rank(shape, values, rng):
    left, right = (np.linalg.qr(rng.normal(size=(n, len(values))))[0] for n in shape)
    return left * values @ right.T


@pytest.mark.parametrize("ratio", [0.01, 0.5, 1])
def test_unit_curve_holds_the_marchenko_pastur_quantiles(ratio):
    long_side = round(40 / ratio)
    low, high = (1 - ratio**0.5) ** 2, (1 + ratio**0.5) ** 2

    def density(z):
        return np.sqrt((high - z) * (z - low)) / (2 * np.pi * ratio * z)

    above = [quad(density, z, high)[0] for z in unit_noise(40, long_side) ** 2 / long_side]
    np.testing.assert_allclose(above, (np.arange(40) + 0.5) / 40, atol=2e-5)


def test_mode_errors_are_the_published_formula():
    values, level, long_side = np.array([90.0, 40, 11, 3, 2]), 0.1, 300
    for k, found in enumerate(mode_errors(values[None], long_side, np.array([level]), 5)[0, 0]):
        own, others = values[k] ** 2, np.delete(values, k) ** 2
        mixing = np.sum(others * (3 * own - others) / (others - own) ** 2)
        assert found == pytest.approx(
            level / values[k] * np.sqrt((long_side - 1 + mixing) / long_side)
        )


@pytest.mark.parametrize(("count", "modes"), [(150, 150), (3000, 70), (40, 0)])
def test_mode_errors_do_not_depend_on_the_blocks_of_their_sums(count, modes):
    spectra = np.sort(np.random.default_rng(0).lognormal(size=(3, count)))[:, ::-1]
    levels, long_side = np.array([1e-7, 2e-7, 3e-7]), 2 * count
    found = mode_errors(spectra, long_side, levels, modes)
    assert found.shape == (2, 3, modes)
    for row, k in np.ndindex(3, modes):
        own, others = spectra[row, k] ** 2, np.delete(spectra[row], k) ** 2
        mixing = np.sum(others * (3 * own - others) / (others - own) ** 2)
        published = levels[row] * np.sqrt((long_side - 1 + mixing) / long_side / own)
        assert found[0, row, k] == pytest.approx(min(published, np.sqrt(2 / long_side)))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("shape", [(30, 900), (200, 220), (900, 100)])
def test_pure_noise_gives_its_level_and_rank_zero(shape, seed):
    noise = 0.3 * np.random.default_rng(seed).normal(size=shape)
    with pytest.warns(prank.PrankWarning, match="rank 0"):
        result = prank.denoise(noise, "prf")
    assert result.prf.noise_level == pytest.approx(0.3, rel=0.08)
    assert result.prf.rank == 0
    assert not result.data.any()


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("solver", ["fast", "dense"])
def test_low_rank_plus_noise_gives_level_rank_and_clean_values(seed, solver):
    rng, values = np.random.default_rng(seed), np.array([900.0, 300, 100, 45, 25])
    truth = low_rank((120, 1500), values, rng)
    selection = prank.denoise(truth + 0.3 * rng.normal(size=truth.shape), "prf", solver=solver).prf
    assert selection.rank == 5
    assert selection.noise_level == pytest.approx(0.3, rel=0.05)
    np.testing.assert_allclose(selection.kept, values, rtol=0.1)
    cleaned = selection.singular_values[:5] ** 2 - selection.noise_floor[:5] ** 2
    np.testing.assert_allclose(selection.kept**2, cleaned)


def test_correlated_noise_raises_the_correlation_factor():
    noise = np.random.default_rng(0).normal(size=(100, 500)).repeat(4, axis=1)
    assert prank.denoise(noise, "prf").prf.correlation == pytest.approx(4, abs=0.6)


def test_equal_singular_values_are_kept_together():
    rng = np.random.default_rng(0)
    left, values, right = np.linalg.svd(rng.normal(size=(40, 800)), full_matrices=False)
    values[:3] = 900, 300, 300
    assert prank.denoise(left * values @ right, "prf").prf.rank == 3


@pytest.mark.parametrize("solver", ["fast", "dense"])
def test_a_steady_tone_survives(solver):
    tone = np.sin(2 * np.pi * np.arange(799) / 20)
    for seed in range(5):
        noisy = tone + 0.3 * np.random.default_rng(seed).normal(size=799)
        assert error(prank.denoise(noisy, "hankel", solver=solver).data, tone) < 0.15


def test_the_fast_solver_estimates_the_hankel_noise_level():
    noise = np.random.default_rng(0).normal(size=(4, 1601))
    fast, dense = (prank.denoise(noise, "hankel", solver=s).hankel for s in ("fast", "dense"))
    for estimated, exact in zip(fast, dense, strict=True):
        assert estimated.rank == exact.rank == 0
        assert estimated.noise_level == pytest.approx(exact.noise_level, rel=0.12)
