"""Crowds of sharp resonances, and the rises of real noise that they must be told from."""

import numpy as np
import pytest
from helpers import modal_frfs, unit_noise

from prank.noise import survey
from prank.noise.crowds import crowded_lines
from prank.noise.envelope import FLAT
from prank_study.studies.robustness.cases import System, case_seed, make_case

LINES = 600
CROWD = np.s_[200:300]


def crowd(responses, seed):
    """Twenty resonances that are a tenth of a line wide, and peak far above unit noise."""
    rng = np.random.default_rng(seed)
    modes = 1 / (0.05 + 1j * (np.arange(LINES) - rng.uniform(200, 300, (20, 1))))
    return 1000 * rng.normal(size=(responses, 20)) @ modes


def raised(responses, level):
    """A variance of 1, which is `level` squared on the lines of the crowd."""
    variance = np.ones((responses, LINES))
    variance[:, CROWD] = level**2
    return variance


@pytest.mark.parametrize("responses", [1, 4])
def test_resonances_that_pass_for_a_rise_of_the_noise_are_found(responses):
    for seed in range(10):
        frfs = crowd(responses, seed) + unit_noise(responses, LINES, seed=seed)
        found = crowded_lines(frfs, raised(responses, 30), FLAT)
        assert np.array_equal(np.flatnonzero(found), np.arange(LINES)[CROWD]), seed


@pytest.mark.parametrize("responses", [1, 4])
def test_a_true_rise_of_the_noise_is_no_crowd(responses):
    variance, clean = raised(responses, 30), modal_frfs(responses, 1, LINES)[:, 0]
    for seed in range(200):
        frfs = clean + np.sqrt(variance) * unit_noise(responses, LINES, seed=seed)
        assert not crowded_lines(frfs, variance, FLAT).any(), seed


@pytest.mark.parametrize("length", [12, 30, 100])
def test_a_gap_in_the_force_is_no_crowd(length):
    clean, gap = modal_frfs(3, 1, 1200)[:, 0], np.s_[500 : 500 + length]
    for seed in range(20):
        frfs = clean + 0.01 * unit_noise(3, 1200, seed=seed)
        responses, force = np.split(unit_noise(4, length, seed=100 + seed), [3])
        frfs[:, gap] = np.abs(clean).max() * responses / force
        assert survey(frfs).unexcited[gap].all(), seed


def test_a_sharp_mode_on_the_first_lines_is_not_unexcited():
    for position in np.linspace(3, 12, 40):
        peak = 1e3 / (0.02 + 1j * (np.arange(LINES) - position))
        peak += 1e3 / (0.02 + 1j * (np.arange(LINES) - position + 2.4))
        assert not survey(peak + unit_noise(3, LINES)).unexcited.any(), position


def test_a_tone_beside_a_sharp_mode_is_not_unexcited():
    system = System(1000, 1, 6, lines=301, accelerance=False)
    seed = case_seed(0, "thousand_responses", "spikes_and_hum")  # hum six lines below the mode
    assert not survey(make_case(system, "spikes_and_hum", seed)[1].data[:, 0]).unexcited.any()
