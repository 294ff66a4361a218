from itertools import pairwise

import numpy as np
import pytest
from helpers import unit_noise
from hypothesis import given
from hypothesis import strategies as st

from prank.noise import floor, local_fit


@given(st.floats(0.01, 50), st.floats(-20, 30), st.integers(0, 99))
def test_no_resonance_on_a_slope_counts_as_noise(width, position, seed):
    residue, offset, slope = unit_noise(3, seed=seed)
    x = np.arange(8)
    curve = residue / (width + 1j * (x - position)) + offset + slope * x
    assert local_fit.misfit(curve[:, None]) < 1e-18 * np.abs(curve).max() ** 2 + 2 * local_fit.TINY


def test_the_constants_of_the_noise_estimate_hold_on_white_noise():
    misfits = local_fit.local_misfits(unit_noise(100, 8000))
    logs = np.log(misfits)
    assert (misfits.mean(), logs.mean()) == pytest.approx((1, local_fit.MEAN_LOG), abs=0.015)
    steps = [logs, *(floor._smoothed(logs, reach) for reach in floor.SCATTER if reach), logs.mean()]
    found = [np.std(finer - coarser) for finer, coarser in pairwise(steps)]
    assert found == pytest.approx(list(floor.SCATTER.values()), rel=0.1)
