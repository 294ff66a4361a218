from dataclasses import replace

import numpy as np
import pytest
from helpers import error, modal_frfs, with_noise

import prank
from prank import Channel, Dataset
from prank.denoising.physics.reciprocity import passivity, reciprocity
from prank.models.systems import receptance
from workflow.scripts.robustness import coupling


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
