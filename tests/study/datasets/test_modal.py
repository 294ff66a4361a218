from dataclasses import replace

import numpy as np
import pytest
from helpers import with_noise

import prank
from prank import Channel, Dataset
from prank.subsets import in_band
from prank_study.datasets.example import plate
from prank_study.datasets.modal.poles import damping, hertz, match
from prank_study.datasets.modal.routes import identify, mac, numbered_modes, real_shape
from prank_study.datasets.systems import superpose

HZ, NATURAL = np.arange(1001) * 1.3, np.array([210.0, 480, 890])
SHAPES = np.random.default_rng(0).normal(size=(8, 3))
FRFS = superpose(SHAPES, np.ones((1, 3)), 2 * np.pi * NATURAL, 0.01, 2 * np.pi * HZ)
BEAM = Dataset(with_noise(FRFS, 1e-9), HZ, tuple(Channel(node=k + 1, quantity=8) for k in range(8)))


@pytest.mark.parametrize("dataset", [BEAM, in_band(BEAM, 101, 1200)])
def test_known_modes_are_found_without_being_named(dataset):
    found = identify({"raw": dataset}, {"order": 20})
    np.testing.assert_allclose(hertz(found["raw/poles"]), NATURAL, rtol=2e-4)
    np.testing.assert_allclose(damping(found["raw/poles"]), 0.01, rtol=0.03)
    # The residue of a receptance is φφ / (2jω).
    np.testing.assert_allclose(found["raw-raw/residues"] * 4j * np.pi * NATURAL, SHAPES, atol=0.05)
    assert mac(real_shape(found["raw-raw/residues"][:, 1]), SHAPES[:, 1]) > 0.999


def test_the_filtered_example_plate_has_its_five_modes_and_no_more():
    noisy = in_band(plate(), 20, 600)
    filtered = replace(noisy, data=prank.denoise(noisy).data)
    found = identify({"raw": noisy, "filtered": filtered}, {})
    waves = np.array([(1, 1), (2, 1), (1, 2), (3, 1), (2, 2), (3, 2)]) / [0.6, 0.4]
    natural = np.pi / 2 * 0.005 * np.sqrt(210e9 / (12 * 0.91 * 7850)) * (waves**2).sum(axis=1)
    np.testing.assert_allclose(hertz(found["filtered/poles"]), natural[natural < 600], rtol=2e-3)


def test_a_named_mode_that_is_not_there_is_missing():
    named = [212, 700, 485, 481]
    modes = numbered_modes(identify({"raw": BEAM}, {"order": 20, "frequencies": named}), named)
    assert [mode is not None for mode in modes["raw-raw"]] == [True, False, False, True]
    assert match([100], np.empty(0)) == [None]


@pytest.mark.parametrize("level", [0, 1])
def test_noise_and_silence_have_no_modes(level):
    assert len(identify({"raw": Dataset(with_noise(0 * FRFS, level), HZ)}, {})["raw/poles"]) == 0
