"""Eigenvectors from known eigenvalues, against what defines them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import block_diag, eigvalsh_tridiagonal

from prank.numerics.tridiagonal import Tridiagonal


def assert_leading_vectors(matrix, count):
    reduced = Tridiagonal.of(np.triu(matrix))
    values = eigvalsh_tridiagonal(reduced.diagonal, reduced.coupling, lapack_driver="sterf")
    leading = values[::-1][:count]
    vectors = reduced.vectors_of(leading)
    np.testing.assert_allclose(vectors.conj().T @ vectors, np.eye(count), atol=1e-11)
    np.testing.assert_allclose(matrix @ vectors, vectors * leading, atol=1e-11 * leading[0])


@given(
    seed=st.integers(0, 9999),
    size=st.integers(2, 25),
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
