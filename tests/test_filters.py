"""The filters against independent answers."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from helpers import PAPER_METHODS, decays, error, modal_frfs, selectors, with_noise
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import hankel

import prank
from prank import Rank, Relative, Threshold

FIXED = {"classic": Rank(2), "prf": Rank(3), "hankel": Rank(9)}
EVERYTHING = dict.fromkeys(FIXED, Threshold(0))
each_method = pytest.mark.parametrize("method", PAPER_METHODS)
each_domain = pytest.mark.parametrize("domain", ["time", "frequency"])
each_solver = pytest.mark.parametrize("solver", ["fast", "dense"])


def truncated(matrix, rank):
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    return left[:, :rank] * values[:rank] @ right[:rank]


def textbook_ssa(series, rank, window):
    flipped = truncated(hankel(series[:window], series[window - 1 :]), rank)[::-1]
    return np.array([flipped.diagonal(k).mean() for k in range(1 - window, flipped.shape[1])])


@each_solver
@pytest.mark.parametrize(("samples", "window"), [(401, None), (400, None), (400, 90), (400, 330)])
def test_hankel_is_the_textbook_ssa(solver, samples, window):
    series = with_noise(decays(1, samples), 0.1).ravel()
    result = prank.denoise(series, "hankel", hankel=Rank(7), window=window, solver=solver)
    assert error(result.data, textbook_ssa(series, 7, window or (samples + 1) // 2)) < 1e-7


def test_hip_follows_the_four_steps_of_the_paper():
    frfs = with_noise(modal_frfs())
    left, values, right = np.linalg.svd(frfs.reshape(12, -1).T, full_matrices=False)
    cleaned = np.array([textbook_ssa(vector, 9, 151) for vector in left.T[:3]]).T
    expected = (cleaned * values[:3] @ right[:3]).T.reshape(frfs.shape)
    result = prank.denoise(frfs, domain="frequency", prf=Rank(3), hankel=Rank(9))
    assert error(result.data, expected) < 1e-7
    assert np.allclose(np.abs(result.prfs), np.abs(left[:, :3] * values[:3]).T)


def test_sequential_filters_run_in_the_order_of_their_name():
    data = with_noise(modal_frfs())
    for method, order in (("ph", ("prf", "hankel")), ("hp", ("hankel", "prf"))):
        expected = data
        for stage in order:
            expected = prank.denoise(expected, stage, **selectors(stage, **FIXED)).data
        assert (
            error(prank.denoise(data, method, **selectors(method, **FIXED)).data, expected) < 1e-9
        )


def test_classic_truncates_each_line():
    frfs = with_noise(modal_frfs())
    result = prank.denoise(frfs, "classic", classic=Rank(2))
    assert np.allclose(result.data[..., 77], truncated(frfs[..., 77], 2))
    assert np.allclose(prank.cmif(frfs)[:, 77], result.classic[77].singular_values)


@each_method
@each_domain
@pytest.mark.parametrize(
    "data", [with_noise(modal_frfs()), with_noise(decays(12), 0.1).reshape(4, 3, -1)]
)
def test_fast_equals_dense_at_a_fixed_rank(method, domain, data):
    options = {"domain": domain, **selectors(method, **FIXED)}
    dense = prank.denoise(data, method, solver="dense", **options)
    assert error(prank.denoise(data, method, **options).data, dense.data) < 1e-6


@given(st.integers(0, 999), st.integers(8, 420), st.integers(1, 30), st.booleans(), st.booleans())
def test_fast_equals_dense_on_any_series(seed, samples, rank, is_complex, has_signal):
    series = with_noise(
        decays(1, samples).ravel() * has_signal + (0j if is_complex else 0), 0.1, seed
    )
    options = {
        "hankel": Rank(min(rank, samples // 2)),
        "domain": "frequency" if is_complex else "time",
    }
    dense = prank.denoise(series, "hankel", solver="dense", **options)
    assert error(prank.denoise(series, "hankel", **options).data, dense.data) < 1e-6


@pytest.mark.parametrize("domain", ["time", "frequency"])
@pytest.mark.parametrize("shape", [(40, 5, 30), (3, 2, 200)])
def test_prf_is_the_same_on_either_short_side(shape, domain):
    data = with_noise(modal_frfs(*shape))
    options = {"prf": Rank(3), "domain": domain}
    dense = prank.denoise(data, "prf", solver="dense", **options)
    assert error(prank.denoise(data, "prf", **options).data, dense.data) < 1e-9


@pytest.mark.parametrize("method", ["prf", "hankel", "ph", "hp", "hip"])
def test_fast_e15_loses_nothing_on_white_noise(method):
    truth = modal_frfs(5, 3, 401)
    fast, dense = (prank.denoise(with_noise(truth, 1), method, solver=s) for s in ("fast", "dense"))
    assert prank.consistency(truth, fast.data) > prank.consistency(truth, dense.data) - 0.005
    assert prank.consistency(truth, fast.data) > prank.consistency(truth, with_noise(truth, 1))


@pytest.mark.parametrize(
    "name", ["hum-and-spikes", "mixed-sensors", "roving-hammer", "single-hit-plate"]
)
def test_fast_e15_loses_nothing_on_the_hard_cases(public_data, name):
    case = np.load(public_data / "hard-cases" / f"{name}.npz")
    fast, dense = (prank.denoise(case["noisy"], solver=s).data for s in ("fast", "dense"))
    assert prank.consistency(case["truth"], fast) > prank.consistency(case["truth"], dense) - 0.005


@each_method
@each_domain
@each_solver
@pytest.mark.parametrize("start", [0, 0.2])
def test_every_line_comes_back_when_nothing_is_truncated(method, domain, solver, start):
    frfs = with_noise(modal_frfs(3, 2, 120, start=start))
    options = selectors(method, **EVERYTHING)
    result = prank.denoise(frfs, method, domain=domain, solver=solver, **options)
    np.testing.assert_allclose(result.data, frfs, rtol=1e-9)


@each_method
@pytest.mark.parametrize("scale", [1e-9, 1e-200, 1e200])
def test_units_do_not_matter(method, scale):
    data = with_noise(modal_frfs(6, 5))
    plain, scaled = prank.denoise(data, method), prank.denoise(scale * data, method)
    assert error(scaled.data / scale, plain.data) < 1e-8
    for stage, selections in plain.stages.items():
        assert [each.rank for each in scaled.stages[stage]] == [each.rank for each in selections]


@each_solver
def test_exact_low_rank_signals_are_recovered(solver):
    signals = decays()
    assert (
        error(prank.denoise(signals, "hankel", hankel=Rank(6), solver=solver).data, signals) < 1e-9
    )


def test_repeated_singular_values_are_all_found():
    tone = np.sin(2 * np.pi * np.arange(799) / 20) + np.sin(2 * np.pi * np.arange(799) / 8)
    result = prank.denoise(tone, "hankel", hankel=Rank(4), window=200)
    assert error(result.data, tone) < 1e-7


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


def test_a_long_series_forms_no_hankel_matrix():
    series = with_noise(decays(1, 60_000), 0.01)
    tracemalloc.start()
    result = prank.denoise(series, "hankel")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 0.02 * 8 * 30_000**2
    assert error(result.data, decays(1, 60_000)) < 0.3 * error(series, decays(1, 60_000))


@pytest.mark.parametrize("method", ["ph", "hip"])
def test_cores_do_not_change_the_result(method):
    data = with_noise(modal_frfs(6, 5, 700))
    one, two = (prank.denoise(data, method, threads=threads).data for threads in (1, 2))
    assert error(two, one) < 1e-12


def test_consistency_has_its_closed_forms():
    a = np.array([1 + 2j, 3e-170, 0])
    assert prank.consistency(a, a) == pytest.approx(1)
    assert prank.consistency(a[:2], -a[:2]) == 0
    assert prank.consistency(a[:2], 0 * a[:2]) == pytest.approx(0.5)
    assert prank.consistency([1.0], [2.0]) == pytest.approx(0.9)


def test_import_loads_only_numpy_and_scipy():
    code = "import sys, prank; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "h5py", "typer", "tqdm", "prank_study"} & set(loaded)
