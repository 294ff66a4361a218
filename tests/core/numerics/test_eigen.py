"""The eigenpairs of a Gram matrix, against what defines them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import block_diag

from prank.core.numerics.eigen import Eigen


def assert_leading_vectors(matrix, count):
    eigen = Eigen.of(np.triu(matrix))
    leading, vectors = eigen.values[:count], eigen.vectors(count)
    np.testing.assert_allclose(vectors.conj().T @ vectors, np.eye(count), atol=1e-11)
    np.testing.assert_allclose(matrix @ vectors, vectors * leading, atol=1e-11 * leading[0])


@given(
    seed=st.integers(0, 9999),
    size=st.integers(1, 25),
    copies=st.integers(1, 4),
    decades=st.sampled_from([0, 1, 8, 30]),
    scale=st.sampled_from([1e-120, 1, 1e120]),
    is_complex=st.booleans(),
)
def test_repeated_and_vanishing_values_get_their_own_vectors(
    seed, size, copies, decades, scale, is_complex
):
    """Copies of a block, as uncoupled parts give, repeat each value and split the matrix."""
    rng = np.random.default_rng(seed)
    entries = rng.normal(size=(size, 2 * size))
    turn = np.linalg.qr(entries.view(complex) if is_complex else entries)[0]
    block = scale * (turn * np.logspace(0, -decades, size)) @ turn.conj().T
    assert_leading_vectors(block_diag(*[block] * copies), rng.integers(1, size * copies + 1))


@pytest.mark.parametrize("diagonal", [np.ones(60), np.arange(60.0) // 20, np.eye(60)[7]])
def test_a_diagonal_matrix(diagonal):
    assert_leading_vectors(np.diag(diagonal), 60)


@given(
    seed=st.integers(0, 9999),
    strong=st.integers(0, 24),
    limit=st.sampled_from([0.5, 3, 100, 1e4, 1e9]),
    scale=st.sampled_from([1e-120, 1, 1e120]),
)
def test_single_precision_errs_by_a_share_of_the_limit_and_not_of_the_largest_value(
    seed, strong, limit, scale
):
    rng = np.random.default_rng(seed)
    values = np.sort(np.r_[10 ** rng.uniform(0, 7, strong), rng.uniform(0.2, 1, 90)])[::-1]
    turn = np.linalg.qr(rng.normal(size=(len(values),) * 2))[0]
    matrix = turn * values @ turn.T
    eigen = Eigen.rough(np.triu(scale * matrix), scale * limit)
    bound = 3e-6 * min(limit, values[0])
    np.testing.assert_allclose(eigen.values / scale, values, rtol=0, atol=bound)
    vectors = eigen.vectors(30)
    np.testing.assert_allclose(vectors.T @ vectors, np.eye(30), atol=1e-11)
    np.testing.assert_allclose(matrix @ vectors, vectors * values[:30], atol=bound)


@pytest.mark.parametrize(("strong", "precision"), [(0, "float32"), (7, "float32"), (20, "float64")])
def test_only_a_few_strong_values_are_taken_out(strong, precision):
    eigen = Eigen.rough(np.diag(np.r_[np.geomspace(1e4, 1e6, strong), np.ones(90)]), 100)
    assert eigen.rest.diagonal.dtype == precision
