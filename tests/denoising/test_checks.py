from dataclasses import replace

import numpy as np
import pytest
from helpers import error, modal_frfs, with_noise

import prank
from prank import Channel, Dataset, PrankWarning
from prank.denoising.physics.reciprocity import passivity, reciprocity
from prank_study.datasets.systems import receptance, superpose
from prank_study.studies.robustness import coupling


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
    assert not prank.denoise(with_noise(modal_frfs(8, 5, 601, seed=seed), 1)).suspects


def test_the_warning_fires_on_the_plate(public_data):
    assert prank.denoise(np.load(public_data / "hard-cases/single-hit-plate.npz")["noisy"]).suspects


def test_reciprocity_and_passivity_respect_order_and_sign():
    frfs = receptance(*coupling.chain(3, np.random.default_rng(0)), coupling.OMEGA)
    outputs = tuple(Channel("", node, way, "m", 8) for node, way in ((3, 1), (1, -1), (2, 1)))
    inputs = tuple(Channel("", node, 1, "N", 13) for node in (1, 2, 3))
    dataset = Dataset(
        frfs[[2, 0, 1]] * np.array([1, -1, 1])[:, None, None], coupling.OMEGA, outputs, inputs
    )
    assert reciprocity(dataset, dataset.data) == pytest.approx(1)
    assert (passivity(dataset, dataset.data), passivity(dataset, dataset.data.conj())) == (1, 0)
    noisy = replace(dataset, data=with_noise(dataset.data, 0.1))
    plain, averaged = (prank.denoise(noisy, reciprocal=flag).data for flag in (False, True))
    assert reciprocity(dataset, plain) < 1 - 1e-9 < reciprocity(dataset, averaged)
    assert error(averaged, dataset.data) < error(plain, dataset.data)
    with pytest.raises(prank.InputError, match="square"):
        prank.denoise(modal_frfs(), reciprocal=True)
