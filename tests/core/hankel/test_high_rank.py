"""The Hankel stage where e15 keeps hundreds of components."""

import numpy as np
import pytest
from helpers import decays, error, with_noise
from hypothesis import given
from hypothesis import strategies as st

import prank
from prank.core.hankel.dense import truncate_dense
from prank.core.hankel.high_rank import truncate_high_rank
from prank.core.numerics.fourier import to_time


def dense(series):
    return next(truncate_dense(series[None], (len(series) + 1) // 2, prank.E15(), True))[1:]


def windowed(seed, samples, level):
    """Noise under an exponential window has no floor, which drives the rank up."""
    return with_noise(decays(1, samples, seed)[0, 0], level, seed) * np.geomspace(1, 1e-2, samples)


@given(st.integers(0, 999), st.integers(20, 250), st.floats(-9, 0))
def test_the_tridiagonal_route_equals_the_dense_solver(seed, rows, log_level):
    series = 1e-9 * windowed(seed, 2 * rows - 1, 10**log_level)
    (found, chosen), (expected, exact) = truncate_high_rank(series, prank.E15()), dense(series)
    assert error(chosen.singular_values, exact.singular_values) < 1e-6
    assert chosen.rank == exact.rank
    assert error(found, expected) < 1e-5


def test_a_high_rank_takes_that_route_and_a_low_one_does_not():
    rng, time = np.random.default_rng(0), np.arange(2201)
    rich = np.geomspace(1, 1e-3, 330) @ np.sin(np.outer(rng.uniform(0, np.pi, 330), time))
    series = with_noise(np.array([rich, 1e-4 * decays(1, 2201)[0, 0]]), 1e-5)
    result = prank.denoise(series, "hankel")
    high, low = result.hankel
    assert (high.resolved, high.rank) == ((2201 + 1) // 2, dense(series[0])[1].rank)
    assert low.resolved < 100 < high.rank
    assert error(result.data[0], dense(series[0])[0]) < 1e-5


@pytest.mark.parametrize("component", [0, -1])
def test_the_measured_beam_equals_the_dense_solver(public_data, component):
    beam = prank.read(sorted((public_data / "beam-uff").iterdir()))
    series = to_time(prank.denoise(beam, "prf").prfs[component])
    found, (expected, exact) = prank.denoise(series, "hankel"), dense(series)
    assert found.hankel[0].rank == exact.rank > 500
    assert error(found.data, expected) < 1e-6
