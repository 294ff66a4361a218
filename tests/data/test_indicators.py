import numpy as np
import pytest

import prank


def test_consistency_has_its_closed_forms():
    a = np.array([1 + 2j, 3e-170, 0])
    assert prank.consistency(a, a) == pytest.approx(1)
    assert prank.consistency(a[:2], -a[:2]) == 0
    assert prank.consistency(a[:2], 0 * a[:2]) == pytest.approx(0.5)
    assert prank.consistency([1.0], [2.0]) == pytest.approx(0.9)
