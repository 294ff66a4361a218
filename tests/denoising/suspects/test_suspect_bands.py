"""The warning that a band lost more than noise."""

import numpy as np
import pytest
from hard_cases import hard_case
from helpers import modal_frfs, with_noise

import prank
from prank import Dataset, PrankWarning
from prank.models.systems import superpose


def test_the_warning_names_the_band_of_a_lost_mode():
    hertz = np.arange(640) * 2.0
    frfs = superpose(
        np.diag([1, 1, 0.5]),
        np.ones((1, 3)),
        2 * np.pi * np.array([200, 400, 900]),
        0.02,
        2 * np.pi * hertz,
        True,
    )
    dataset = Dataset(with_noise(frfs, 0.3), hertz, ("a", "b", "c"), ("",))
    with pytest.warns(PrankWarning, match=r"not noise at \d+ to 1278 Hz in the responses .*c"):
        *peaks, band = prank.denoise(dataset, "prf", prf=prank.Rank(2)).suspects
    assert band.kind == "band"
    assert band.first < 450 < band.last
    assert any(p.kind == "lost" and p.first < 450 < p.last and (2, 0) in p.responses for p in peaks)


@pytest.mark.parametrize("seed", range(4))
def test_the_warning_is_silent_where_hip_does_well(seed):
    assert not prank.denoise(with_noise(modal_frfs(8, 5, 601, seed=seed), 1), "hip").suspects


def test_the_warning_fires_on_the_plate():
    assert prank.denoise(hard_case("single_hit_plate")[1], "hip").suspects
