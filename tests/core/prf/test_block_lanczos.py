import numpy as np
import pytest
from helpers import error, modal_frfs, with_noise

import prank
from prank import Rank


@pytest.mark.parametrize("domain", ["time", "frequency"])
@pytest.mark.parametrize("shape", [(500, 1, 700), (1300, 1, 400), (700, 1, 350), (110, 1, 300)])
def test_the_truncated_solver_matches_the_dense_one(small_limits, shape, domain):
    noisy = with_noise(modal_frfs(*shape, modes=6), 2)
    noisy[3] = 0
    for selector, tolerance in ((Rank(4), 1e-7), (Rank(9), 1e-6), (prank.E15(), 1e-3)):
        fast, dense = (
            prank.denoise(noisy, "prf", prf=selector, domain=domain, solver=s)
            for s in ("fast", "dense")
        )
        assert fast.prf.rank == dense.prf.rank
        assert error(fast.data, dense.data) < tolerance
    assert fast.prf.noise_level == pytest.approx(dense.prf.noise_level, rel=0.1)
    assert fast.prf.resolved < 100 or shape[0] < 256


def test_the_truncated_solver_on_many_modes_on_none_and_without_noise(small_limits):
    rng = np.random.default_rng(0)
    truth = rng.normal(size=(900, 70)) * np.geomspace(9, 0.3, 70) @ rng.normal(size=(70, 1200))
    assert prank.denoise(with_noise(truth, 1), "prf").prf.rank == 70
    assert prank.denoise(with_noise(0 * truth), "prf").prf.rank == 0
    assert error(prank.denoise(truth, "prf").data, truth) < 1e-6
