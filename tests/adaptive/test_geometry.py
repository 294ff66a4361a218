"""Shapes are smoothed over the places of a scan, in whatever order its points come."""

import numpy as np
import pytest
from helpers import error, with_noise
from scipy.ndimage import gaussian_filter

import prank


def scan(tmp_path, sign=lambda x: 1, blur=0):
    """Return the truth, and the errors without and with the geometry."""
    rng = np.random.default_rng(7)
    order = rng.permutation(20 * 14)
    x, y = (np.indices((20, 14)).reshape(2, -1)[:, order] + 0.5) / [[20], [14]]
    waves = [(1, 1), (2, 1), (1, 2), (3, 1), (2, 2)]
    shapes = np.array([np.sin(np.pi * m * x) * np.cos(np.pi * (n - 0.6) * y) for m, n in waves])
    natural, hertz = np.array([[60], [110], [170], [205], [260]]), np.arange(301)
    truth = (shapes * sign(x)).T @ (hertz**2 / (natural**2 - hertz**2 + 0.02j * natural * hertz))
    noise = gaussian_filter(with_noise(np.zeros((20, 14, 301), complex)), (blur, blur, 0))
    noise = noise.reshape(-1, 301)[order] / noise.std()
    outputs = tuple(prank.Channel("", k + 1, 3) for k in range(len(x)))
    prank.write(tmp_path / "s.npz", prank.Dataset((truth + noise)[:, None], hertz, outputs))
    np.savetxt(tmp_path / "g.csv", np.c_[np.arange(len(x)) + 1, x, 0.7 * y, 0 * x], delimiter=",")
    both = (prank.read(tmp_path / "s.npz", geometry=each) for each in (None, tmp_path / "g.csv"))
    return [error(prank.denoise(each).data[:, 0], truth) ** 2 for each in both]


def test_the_geometry_halves_the_squared_error_of_a_shuffled_scan(tmp_path):
    without, placed = scan(tmp_path)
    assert placed < without / 2


@pytest.mark.parametrize("case", [{"sign": lambda x: np.sign(x - 0.6)}, {"blur": 0.7}])
def test_a_step_or_shared_noise_does_no_harm(tmp_path, case):
    without, placed = scan(tmp_path, **case)
    assert placed < 1.05 * without
