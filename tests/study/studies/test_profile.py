"""The solid model against beam theory."""

import numpy as np
import pytest

from prank import InputError
from prank.scores.antiresonances import zero_errors
from workflow.scripts.config import settings as config
from workflow.scripts.profile import system
from workflow.scripts.profile.solid import Solid

MATERIAL = {"young": 70e9, "poisson": 0.33, "density": 2700}
BAR = (0.55, 0.035, 0.02)


def test_six_rigid_modes_and_the_right_mass():
    solid = Solid.box(BAR, (6, 1, 1), **MATERIAL)
    natural, _ = solid.modes(8)
    assert natural[5] < 1e-3 * natural[6]
    assert solid.mass.sum() / 3 == pytest.approx(2700 * np.prod(BAR))


def test_a_slender_bar_follows_beam_theory():
    natural, _ = Solid.box((1, 0.013, 0.01), (40, 1, 1), **MATERIAL).modes(40)
    speed = np.sqrt(70e9 / 2700)
    bending = np.outer([4.7300**2, 7.8532**2], [0.01, 0.013]).ravel() * speed / np.sqrt(12)
    np.testing.assert_allclose(natural[6:10], bending, rtol=0.005)
    assert np.abs(natural / (np.pi * speed) - 1).min() < 1e-4  # the first axial mode


def test_the_default_mesh_has_converged():
    meshes = ((6, 1, 1), (12, 2, 1), (25, 4, 2), (40, 4, 3))
    *coarser, finest = (Solid.box(BAR, mesh, **MATERIAL).modes(11)[0][6:] for mesh in meshes)
    errors = [np.abs(natural / finest - 1).max() for natural in coarser]
    assert errors[0] > 4 * errors[1] > 16 * errors[2]
    assert errors[2] < 1e-3


def test_the_accelerance_starts_on_the_mass_line():
    settings = config.load({})["profile"] | {"elements": [6, 1, 1], "modes": 12, "max_hz": 9}
    centre = [0.275, 0.0175, 0.02]
    frfs = system.reference(
        settings | {"sensors": [centre], "impacts": [{"at": centre, "direction": "-z"}]}
    )
    np.testing.assert_allclose(frfs.data[:, 0, 0], [0, 0, -1 / (2700 * np.prod(BAR))], atol=1e-6)
    with pytest.raises(InputError, match="outside the bar"):
        system.reference(settings | {"sensors": [[1, 0, 0]]})


def test_a_moved_zero_is_measured_in_lines():
    line = np.arange(200)
    truth, moved = (
        (line - zero + 0.1j) / (line - 50 + 1j) / (line - 150 + 1j) for zero in (90, 97)
    )
    assert zero_errors(truth, moved).tolist() == [7]
