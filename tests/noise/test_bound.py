"""The bound on the noise, where that noise is known."""

import numpy as np
import pytest
from helpers import unit_noise
from hypothesis import given
from hypothesis import strategies as st

from prank.noise import survey
from prank.noise.prediction import Patches


def crowd(rng, responses, spacing, width, lines=600):
    """Resonances at random places, a thousand times as high as unit noise."""
    poles = -width + 1j * rng.uniform(0, lines, (lines // spacing, 1))
    return (
        1000
        * width
        * rng.normal(size=(responses, len(poles)))
        @ (1 / (1j * np.arange(lines) - poles))
    )


@pytest.mark.parametrize("responses", [1, 4, 16])
@pytest.mark.parametrize("is_shared", [False, True])
def test_a_predictor_leaves_plain_noise_as_it_is(responses, is_shared):
    noise = unit_noise(1 if is_shared else responses, 9600) * np.ones((responses, 1))
    patches = Patches.of(noise.astype("c8"), np.ones(noise.shape, "f4"), 1)
    plain = patches.leftover()
    left, _ = patches.predicted(np.ones(len(patches.lines), bool), plain)
    assert plain.powers.mean() == pytest.approx(1, abs=0.05)
    assert 0.7 < left.powers[..., 2:].mean() < 1.05  # the best of many orders is a little low
    if responses <= 4 and not is_shared:
        assert np.log(plain.powers).mean(axis=0).std() == pytest.approx(plain.doubt, rel=0.15)


@given(st.integers(0, 999), st.sampled_from([4, 12]), st.integers(8, 40), st.floats(0.01, 0.5))
def test_sharp_crowded_resonances_do_not_raise_the_noise(seed, responses, spacing, width):
    frfs = crowd(np.random.default_rng(seed), responses, spacing, width)
    found = survey(frfs + unit_noise(*frfs.shape, seed=seed))
    assert 0.5 < np.median(found.deviations) < 1.3  # a bound may err low, which only costs gain
    assert np.mean(found.deviations[~found.undecided] > 2) < 0.03


@pytest.mark.parametrize("record", [0.9, 0.95, 0.98])
def test_the_end_of_a_record_that_still_rings_is_found(record):
    rng, lags = np.random.default_rng(0), np.arange(2048) / 2048
    waves = np.exp(2 * np.pi * (-0.1 + 1j * rng.uniform(50, 750, (9, 1))) * lags).imag
    frfs = np.fft.rfft(rng.normal(size=(5, 9)) @ waves * (lags < record))[:, :800]
    found = survey(frfs + unit_noise(5, 800))
    assert found.noise.record == pytest.approx(record, abs=1.5 / 800)
    assert not found.mirrored


@pytest.mark.parametrize("imaginary", [0, 0.3, 1])
def test_noise_is_stated_right_however_the_two_parts_share_it(imaginary):
    noise = unit_noise(8, 2000)
    noise = noise.real + 1j * imaginary * noise.imag
    stated = survey(crowd(np.random.default_rng(0), 8, 300, 3, 2000) + noise).deviations
    assert np.median(stated) == pytest.approx(noise.std(), rel=0.06)
