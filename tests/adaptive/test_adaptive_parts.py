"""The adaptive filter's steps, against closed forms and known answers."""

import numpy as np
from helpers import error, unit_noise

from prank.adaptive.bands import MOST_POLES, Band, PoleSearch
from prank.poles import resonances


def test_a_resonance_is_a_pole_and_its_mirror_image():
    pole, s = -1.5 + 40.3j, 1j * np.arange(99.0)
    expected = abs(pole) / (2j * pole.imag) * (1 / (s - pole) - 1 / (s - pole.conjugate()))
    assert error(resonances(np.array([pole]), s.imag)[0], expected) < 1e-12


def search(poles, lines):
    residues = 300 * unit_noise(4, len(poles), seed=2)
    frfs = residues @ resonances(poles, np.arange(lines, dtype=float)) + unit_noise(4, lines)
    bands = PoleSearch(frfs, np.ones(lines), 1, np.zeros(lines, bool)).settled(
        Band(0, lines, lines)
    )
    return bands, np.concatenate([band.poles for band in bands])


def test_known_poles_are_found():
    poles = np.array([-0.7 + 90.3j, -2 + 200j, -2.5 + 207j, -30 + 400j])
    bands, found = search(poles, 500)
    assert (np.abs(found[:, None] - poles).min(axis=0) < 0.05 * -poles.real).all()
    assert len(bands) == 1
    assert len(found) <= len(poles) + 1  # one may fit the noise


def test_nothing_caps_the_number_of_poles():
    poles = -1.5 + 1j * (np.arange(20, 6000, 24) + np.random.default_rng(0).uniform(0, 9, 250))
    bands, found = search(poles, 6050)
    assert len(poles) > 6 * MOST_POLES
    distances = np.abs(found[:, None] - poles).min(axis=0)
    assert distances.max() < 1.5  # within its own width
    assert np.median(distances) < 0.15
    assert [band.start for band in bands[1:]] == [band.stop for band in bands[:-1]]
