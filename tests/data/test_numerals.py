import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from prank.data import scientific

FORMS = [(13, 5), (20, 11)]


@pytest.mark.parametrize("form", FORMS)
def test_numbers_are_written_as_python_writes_them(form):
    edges = [0, -0.0, 1, -10, 1e22, 1e23, 1e-99, 1e-310, 9.9999999999996e99, 9.999996, 9.999994]
    values = np.r_[edges, np.nan, -np.inf, np.random.default_rng(0).normal(size=500).round(4)]
    assert scientific(values, *form).tobytes() == b"".join(b"%*.*E" % (*form, k) for k in values)


@given(st.floats(-1e300, 1e300), st.sampled_from(FORMS))
def test_what_was_written_once_is_written_the_same_again(value, form):
    text = scientific(np.array([value]), *form).tobytes()
    assert float(text) == pytest.approx(value, rel=0.51 * 10.0 ** -form[1], abs=1e-320)
    assert scientific(np.array([float(text)]), *form).tobytes() == text
