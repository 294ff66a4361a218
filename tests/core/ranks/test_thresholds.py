import numpy as np
import pytest
from helpers import decays, error, with_noise

import prank
from prank import Relative, Threshold


@pytest.mark.parametrize(
    ("selector", "rank"),
    [
        (Threshold(3), 2),
        (Threshold(2.5, cumulative=True), 3),
        (Relative(0.1), 2),
        (Relative(0.1, cumulative=True), 3),
        (Relative(0.01), 4),
    ],
)
def test_thresholds(selector, rank):
    matrix = np.eye(4, 10) * np.array([[15], [7], [2], [1]])
    assert prank.denoise(matrix, "prf", prf=selector).prf.rank == rank


@pytest.mark.parametrize("selector", [Threshold(9), Relative(0.01)])
def test_thresholds_agree_between_the_solvers(selector):
    data = with_noise(decays(2), 0.1)
    fast, dense = (
        prank.denoise(data, "hankel", hankel=selector, solver=s) for s in ("fast", "dense")
    )
    assert [each.rank for each in fast.hankel] == [6, 6]
    assert error(fast.data, dense.data) < 1e-6
