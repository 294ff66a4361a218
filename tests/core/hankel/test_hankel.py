import itertools
import tracemalloc

import numpy as np
import pytest
from helpers import decays, error, textbook_ssa, with_noise
from hypothesis import given
from hypothesis import strategies as st

import prank
from prank import Rank
from prank.denoising import forecast

each_solver = pytest.mark.parametrize("solver", ["fast", "dense"])


@each_solver
@pytest.mark.parametrize(("samples", "window"), [(401, None), (400, None), (400, 90), (400, 330)])
def test_hankel_is_the_textbook_ssa(solver, samples, window):
    series = with_noise(decays(1, samples), 0.1).ravel()
    result = prank.denoise(series, "hankel", hankel=Rank(7), window=window, solver=solver)
    assert error(result.data, textbook_ssa(series, 7, window or (samples + 1) // 2)) < 1e-7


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


def test_a_long_series_forms_no_hankel_matrix():
    series = with_noise(decays(1, 60_000), 0.01)
    tracemalloc.start()
    result = prank.denoise(series, "hankel")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 0.02 * 8 * 30_000**2
    assert error(result.data, decays(1, 60_000)) < 0.3 * error(series, decays(1, 60_000))


@pytest.mark.parametrize(
    ("pace", "rank", "told"),
    [(0.1, 500, []), (2, 500, ["2 minutes", "adaptive"]), (0.7, 8, ["40 seconds"])],
)
def test_a_long_stage_is_foretold_once(monkeypatch, caplog, pace, rank, told):
    monkeypatch.setattr(forecast, "perf_counter", itertools.count(0, pace).__next__)
    run = forecast.Forecast(60, workers=1)
    for _ in range(60):
        run.series_done(rank)
    assert len(caplog.messages) == bool(told)
    assert all(words in caplog.text for words in told)
    assert ("adaptive" in caplog.text) == ("adaptive" in told)


def test_the_filter_reports_its_series_to_the_forecast(monkeypatch, caplog):
    monkeypatch.setattr(forecast, "perf_counter", itertools.count(0, 10).__next__)
    prank.denoise(np.random.default_rng(0).normal(size=(30, 101)), "hankel", threads=1)
    assert caplog.messages == ["The Hankel stage will take about 5 minutes."]
