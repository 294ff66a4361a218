"""The Hankel stage where e15 keeps hundreds of components."""

import numpy as np
import pytest
from helpers import decays, error, with_noise
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import block_diag

import prank
from prank.core.hankel.dense import exact_spectrum, truncate_dense
from prank.core.hankel.high_rank import truncate_high_rank
from prank.core.hankel.matrices import HankelMatrices
from prank.core.numerics.fourier import to_time
from prank.core.numerics.lanczos import Lanczos
from prank.core.numerics.tridiagonal import Tridiagonal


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
    result = prank.denoise(series, "hankel", threads=1)
    high, low = result.hankel
    assert (high.resolved, high.rank) == ((2201 + 1) // 2, dense(series[0])[1].rank)
    assert np.array_equal(result.data, prank.denoise(series, "hankel", threads=2).data)
    assert low.resolved < 100 < high.rank
    assert error(result.data[0], dense(series[0])[0]) < 1e-5


@pytest.mark.parametrize("component", [0, -1])
def test_the_measured_beam_equals_the_dense_solver(public_data, component):
    beam = prank.read(sorted((public_data / "beam-uff").iterdir()))
    series = to_time(prank.denoise(beam, "prf").prfs[component])
    found, (expected, exact) = prank.denoise(series, "hankel"), dense(series)
    assert found.hankel[0].rank == exact.rank > 500
    assert error(found.data, expected) < 1e-6


@given(
    st.integers(0, 999), st.integers(1, 300), st.floats(0, 4), st.sampled_from("fd"), st.booleans()
)
def test_the_strongest_pairs_are_those_of_the_whole_matrix(seed, count, decades, kind, is_split):
    """In a split matrix, half of the strong values lie beyond any leading part."""
    rng, values = np.random.default_rng(seed), np.geomspace(1, 0.1**decades / 2, 300)
    values *= rng.choice([-1, 1], 300)
    turns = np.linalg.qr(rng.normal(size=(2, 150, 150) if is_split else (1, 300, 300)))[0]
    turn = block_diag(*turns)[:, np.arange(300).reshape(len(turns), -1).T.ravel()]
    matrix = turn * values @ turn.T
    found, vectors = Tridiagonal.of(matrix.astype(kind)).strongest(np.abs(values[:count]))
    close = 200 * np.finfo(kind).eps
    assert np.abs(found - values[:count]).max() < close
    assert np.abs(matrix @ vectors - vectors * found).max() < close
    assert np.abs(vectors.T @ vectors - np.eye(count)).max() < close


def test_a_long_run_in_single_precision_keeps_its_basis_orthogonal():
    series = windowed(0, 3001, 0.01)
    matrices = HankelMatrices.of(series[None].astype(np.float32), 1501)
    lanczos = Lanczos.start(1, 1501, np.dtype(np.float32))
    for steps in (120, 220, 400, 700):
        lanczos.grow(matrices.hermitian_operator(), steps)
    assert np.abs(lanczos.basis[0] @ lanczos.basis[0].T - np.eye(701)).max() < 1e-4
    exact = exact_spectrum(series).values
    assert np.abs(lanczos.ritz(0).values[:200]) == pytest.approx(exact[:200], rel=1e-4)
