"""The filters against independent answers."""

import subprocess
import sys

import numpy as np
import pytest
from hard_cases import hard_case
from helpers import (
    PAPER_METHODS,
    decays,
    error,
    modal_frfs,
    selectors,
    textbook_ssa,
    truncated,
    with_noise,
)

import prank
from prank import Rank, Threshold

FIXED = {"classic": Rank(2), "prf": Rank(3), "hankel": Rank(9)}
EVERYTHING = dict.fromkeys(FIXED, Threshold(0))
each_method = pytest.mark.parametrize("method", PAPER_METHODS)
each_domain = pytest.mark.parametrize("domain", ["time", "frequency"])
each_solver = pytest.mark.parametrize("solver", ["fast", "dense"])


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


@pytest.mark.parametrize("method", ["prf", "hankel", "ph", "hp", "hip"])
def test_fast_e15_loses_nothing_on_white_noise(method):
    truth = modal_frfs(5, 3, 401)
    fast, dense = (prank.denoise(with_noise(truth, 1), method, solver=s) for s in ("fast", "dense"))
    assert prank.consistency(truth, fast.data) > prank.consistency(truth, dense.data) - 0.005
    assert prank.consistency(truth, fast.data) > prank.consistency(truth, with_noise(truth, 1))


@pytest.mark.parametrize(
    "name", ["hum_and_spikes", "mixed_sensors", "roving_hammer", "single_hit_plate"]
)
def test_fast_e15_loses_nothing_on_the_hard_cases(name):
    truth, noisy = hard_case(name)
    fast, dense = (prank.denoise(noisy, solver=s).data for s in ("fast", "dense"))
    assert prank.consistency(truth, fast) > prank.consistency(truth, dense) - 0.005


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


@pytest.mark.parametrize("method", ["ph", "hip"])
def test_cores_do_not_change_the_result(two_threads, method):
    data = with_noise(modal_frfs(6, 5, 700))
    one, two = (prank.denoise(data, method, threads=threads).data for threads in (1, 2))
    assert error(two, one) < 1e-12


def test_import_loads_only_numpy_and_scipy():
    code = "import sys, scipy.signal; had = {*sys.modules}\n"
    code += "from prank import *; print(*{*sys.modules} - had)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    packages = {name.partition(".")[0] for name in loaded} - sys.stdlib_module_names
    assert packages - {"numpy", "scipy"} == {"prank"}
