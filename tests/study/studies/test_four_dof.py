import numpy as np
import pytest

from prank.models.systems import add_noise
from workflow.scripts.config import settings as config
from workflow.scripts.four_dof import system

SETTINGS = config.load({})["four_dof"]


def test_the_chain_has_its_closed_forms():
    clean = system.reference(SETTINGS)
    omega, golden = 2 * np.pi * clean.abscissa, (1 + 5**0.5) / 2
    np.testing.assert_allclose(clean.data[..., 0], np.minimum.outer(*[np.arange(1, 5)] * 2))
    np.testing.assert_allclose(system.true_zeros(SETTINGS), [golden - 1, golden])
    found = system.found_zeros(clean.data[1, 0], omega, SETTINGS)
    np.testing.assert_allclose(found, [golden - 1, golden], atol=0.008)


def test_a_full_turn_at_a_zero_counts_as_wrong():
    clean = system.reference(SETTINGS)
    omega, truth = 2 * np.pi * clean.abscissa, clean.data[1, 0]
    assert system.wrong_turns(1.1 * truth, truth, omega, SETTINGS) == 0
    all_pass = (omega - 0.618 - 0.01j) / (omega - 0.618 + 0.01j)
    assert system.wrong_turns(all_pass * truth, truth, omega, SETTINGS) == 1


def test_the_noise_has_the_papers_deviations():
    noise = add_noise(np.full(40_000, 100j), 0, a=0.01, b=2, c=0.04, d=1) - 100j
    assert (noise.real.std(), noise.imag.std()) == pytest.approx((3, 5), rel=0.02)
