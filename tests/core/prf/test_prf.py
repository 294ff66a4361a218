import numpy as np
import pytest
from helpers import error, modal_frfs, with_noise

import prank
from prank import Rank


@pytest.mark.parametrize("domain", ["time", "frequency"])
@pytest.mark.parametrize("shape", [(40, 5, 30), (3, 2, 200)])
def test_prf_is_the_same_on_either_short_side(shape, domain):
    data = with_noise(modal_frfs(*shape))
    options = {"prf": Rank(3), "domain": domain}
    dense = prank.denoise(data, "prf", solver="dense", **options)
    assert error(prank.denoise(data, "prf", **options).data, dense.data) < 1e-9


@pytest.mark.parametrize(
    ("level", "bound"), [(3, 3e-6), (1, 3e-6), (0.3, 1e-9), (0.03, 1e-9), (1e-5, 1e-9)]
)
def test_many_responses_agree_with_the_dense_solver_at_any_noise(level, bound):
    """The first two are done mostly in single precision, which the others are too clean for."""
    data = with_noise(modal_frfs(20, 15, 400), level)
    fast, dense = (prank.denoise(data, "prf", solver=name) for name in ("fast", "dense"))
    assert fast.prf.rank == dense.prf.rank
    np.testing.assert_allclose(fast.prf.singular_values, dense.prf.singular_values, rtol=1e-3)
    assert error(fast.data, dense.data) < bound
    assert (error(fast.data, dense.data) > 1e-11) == (level >= 1)
    for scale in (1e-200, 1e30):
        assert error(prank.denoise(scale * data, "prf").data / scale, fast.data) < 1e-8


@pytest.mark.parametrize("level", [3, 0.3])
def test_copied_channels_among_many_responses_are_found_exactly(level):
    """At the higher level, only the copy keeps the data from single precision."""
    data = with_noise(modal_frfs(20, 15, 400), level)
    data[3] = data[4]
    fast, dense = (prank.denoise(data, "prf", solver=name) for name in ("fast", "dense"))
    assert error(fast.data, dense.data) < 1e-9


@pytest.mark.parametrize("lines", [1025, 1033, 1034])
def test_a_last_block_too_short_for_a_strong_column(lines):
    data = with_noise(modal_frfs(20, 15, lines), 3)
    fast, dense = (prank.denoise(data, "prf", solver=name) for name in ("fast", "dense"))
    assert error(fast.data, dense.data) < 3e-6
