import numpy as np
import pytest
from scipy import signal

import prank

SECONDS, HERTZ, DAMPING = np.arange(3000) / 1000, np.array([21.3, 77.7, 190.2]), 0.01
SHAPES = np.random.default_rng(0).normal(size=(8, 3))


def recorded(coordinates, noise=0.01):
    signals = SHAPES @ coordinates
    signals += noise * signals.std() * np.random.default_rng(1).normal(size=signals.shape)
    return prank.Dataset(signals[:, None] + 5, SECONDS)


def ringing(start, wave=np.sin):
    angles = 2 * np.pi * np.outer(HERTZ, (SECONDS - start).clip(0))
    return np.exp(-DAMPING * angles) * wave(angles * np.sqrt(1 - DAMPING**2))


@pytest.mark.parametrize("wave", [np.sin, np.cos], ids=["hit", "released"])
@pytest.mark.parametrize("start", [-0.1, 0, 0.0504, 1.2])
def test_a_free_decay_gives_the_poles_and_the_shapes(start, wave):
    found = prank.modes(recorded(ringing(start, wave)))
    assert found.frequency == pytest.approx(HERTZ, rel=1e-3)
    assert found.damping == pytest.approx(DAMPING, rel=0.05)
    assert prank.mac(found.shapes, SHAPES).diagonal().min() > 0.999


@pytest.mark.parametrize("start", [0.05, 1.2])
def test_a_decay_in_as_much_noise_is_found(start):
    found = prank.modes(recorded(ringing(start), noise=1.5))
    assert found.frequency[:2] == pytest.approx(HERTZ[:2], rel=0.005)


@pytest.mark.parametrize("seed", range(20))
def test_random_signals_are_refused(seed):
    force = np.random.default_rng(seed).normal(size=(3, 5999))
    for coordinates in (signal.fftconvolve(force, ringing(0), "valid", axes=1), force[:, :3000]):
        with pytest.raises(prank.InputError, match="do not decay"):
            prank.modes(recorded(coordinates))


def test_steady_signals_are_refused():
    with pytest.raises(prank.InputError, match="do not decay"):
        prank.modes(recorded(np.sin(2 * np.pi * np.outer(HERTZ, SECONDS)) * (SECONDS > 0.3)))
