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
