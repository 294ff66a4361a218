import numpy as np
import pytest
import yaml
from helpers import ROOT, unit_noise

import prank
from prank.models.joining import couple, decouple
from workflow.scripts.substructuring.parts import JOINT, models
from workflow.scripts.substructuring.scoring import lines_of, sizes_of

SETTINGS = yaml.safe_load((ROOT / "config/config.yaml").read_text("utf-8"))["substructuring"]


@pytest.fixture(scope="module")
def frfs():
    return [each.accelerance(lines_of(SETTINGS)) for each in models(SETTINGS)]


def test_exact_frfs_couple_to_the_assembled_model_and_back(frfs):
    first, second, assembly = frfs
    assert prank.consistency(couple(first, second, JOINT), assembly) > 1 - 1e-9
    for extended in (False, True):
        part = decouple(assembly, first, JOINT, extended)
        assert prank.consistency(part, second[JOINT, JOINT]) > 1 - 1e-6


def test_the_joint_of_a_free_bar_has_the_accelerance_of_a_rigid_body():
    (length, width, height), part = SETTINGS["first"]["size"], SETTINGS["first"] | {"dashpot": 0}
    slow = models(SETTINGS | {"first": part})[0].accelerance(np.array([0.5]))[..., 0].real
    mass = SETTINGS["material"]["density"] * length * width * height
    inertia = mass * (length**2 + width**2) / 12  # about z, through the centre
    expected = [1 / mass, 1 / inertia, -length / 2 / inertia]
    np.testing.assert_allclose(slow[[0, 5, 1], [0, 5, 5]], expected, rtol=1e-3)


def test_passive_lowers_the_error_after_coupling(frfs):
    parts = [f + 0.04 * sizes_of(f) * unit_noise(*f.shape, seed=k) for k, f in enumerate(frfs[:2])]
    plain, passive = (
        1
        - prank.consistency(
            couple(*(prank.denoise(p, "adaptive", passive=flag).data for p in parts), JOINT),
            frfs[2],
        )
        for flag in (False, "accelerance")
    )
    assert passive < 0.9 * plain  # draws of the noise scatter from 0.4 to 0.82
